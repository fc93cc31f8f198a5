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

// Layer `KEY` has each slot's key, or 0 if it is free. Layer `VISITS` counts the visits since its last update, and
// `PRIORITY` has the highest priority among them.
layout(r32ui) coherent CACHE_ACCESS uniform uimage2DArray cacheKeys;
const int KEY = 0, PRIORITY = 1, VISITS = 2;

layout(rgba32f) CACHE_ACCESS uniform image2DArray cacheCells;
// Irradiance over π, including direct light; w is how many updates it is the mean of.
const int CELL_LIGHT = 0;
// The same without the direct light of suns and lamps; w is how many rays both are the mean of.
const int CELL_INDIRECT = 1;
// The position that the cell's next update gathers light at; w is the frame of its last update.
const int CELL_POINT = 2;
const int CELL_NORMAL = 3;
// The mean direction that `CELL_LIGHT` comes from, times its luminance; w is the luminance of its sunlight.
const int CELL_DIRECTION = 4;

ivec3 slotAt(int slot, int layer) { return ivec3(slot % CACHE_WIDTH, slot / CACHE_WIDTH, layer); }

// A lookup in the cache at a ray's hit. The visit with the highest random priority becomes its cell's sample point, so
// cells are lit where they are read, whatever the order of threads.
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
