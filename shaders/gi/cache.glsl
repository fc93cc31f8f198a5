// The light cache, a world-space irradiance cache: a spatial hash grid whose cells grow with distance from the eye.
// Boissé et al. 2022, "GI-1.0", and Gautron 2020, "Real-Time Ray-Traced Ambient Occlusion of Complex Scenes using
// Spatial Hashing".
#ifndef CACHE_GLSL
#define CACHE_GLSL

#include "lib/sampling.glsl"
#include "lib/view.glsl"

#ifdef ONLY_READS_CACHE
#define CACHE_ACCESS readonly
#else
#define CACHE_ACCESS
#endif

// The setting `gi.bounces`, or 0 for no limit.
VARIANT(uint, CACHED_BOUNCES) = 0u;

layout(r32ui) coherent CACHE_ACCESS uniform uimage2DArray cacheKeys;
// Each slot's key, or 0 if it is free; the visits since its last update; the frame of that update; and the count of its
// rays, which take consecutive samples.
const int KEY = 0, VISITS = 1, UPDATED = 2, SAMPLES = 3;
// For each of its points, the highest priority among those visits, or 0 if there were none.
const int FIRST_PRIORITY = 4;

layout(rgba32f) CACHE_ACCESS uniform image2DArray cacheCells;
// Irradiance over π, including direct light; w is how many updates it is the mean of.
const int CELL_LIGHT = 0;
// The same without the direct light of suns and lamps; w is how many rays both are the mean of.
const int CELL_INDIRECT = 1;
// The mean direction that `CELL_LIGHT` comes from, times its luminance; w is the luminance of its sunlight.
const int CELL_DIRECTION = 2;
// `CELL_LIGHT` times the mean number of its bounces, for each channel. It is kept only under a limit of bounces.
const int CELL_DEPTH = 3;
// The `CELL_POINTS` positions that its next update gathers light at; w is a packed normal, or 0 if there is no point.
const int FIRST_POINT = 4;

// Twelve bits for each octahedral coordinate, which a float holds exactly.
const float NORMAL_STEPS = 4094.0;

float packPointNormal(vec3 normal) {
    return dot(round((toOctahedron(normal) * 0.5 + 0.5) * NORMAL_STEPS), vec2(1.0, 4096.0)) + 1.0;
}

vec3 unpackPointNormal(float stored) {
    int bits = int(stored) - 1;
    return fromOctahedron(vec2(bits & 4095, bits >> 12) / NORMAL_STEPS * 2.0 - 1.0);
}

// Which of its cell's points a visit of this priority competes for.
int pointOf(uint priority) { return int(priority % uint(CELL_POINTS)); }

ivec3 slotAt(int slot, int layer) { return ivec3(slot % CACHE_WIDTH, slot / CACHE_WIDTH, layer); }

// A lookup in the cache at a ray's hit. The visit with the highest random priority becomes a sample point of its cell,
// so cells are lit where they are read, whatever the order of threads.
struct CacheQuery {
    vec3 position;   // offset from the surface
    vec3 normal;
    int slot;        // negative for none
    uint priority;   // 0 for none
};

const CacheQuery NO_VISIT = CacheQuery(vec3(0.0), vec3(0.0), -1, 0u);

uvec4 visitRow(CacheQuery visit, int row) {
    return row == 0 ? uvec4(floatBitsToUint(visit.position), visit.slot)
        : uvec4(floatBitsToUint(visit.normal), visit.priority);
}

#endif
