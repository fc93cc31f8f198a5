// The light cache: irradiance on surfaces, in the cells of a hashed grid whose cells grow with distance from the eye.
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

// Each slot's key, or 0 if it is free; and the highest claim on it since its last update, or 0 if nothing has read it.
layout(r32ui) coherent CACHE_ACCESS uniform uimage2DArray cacheKeys;
const int KEY = 0, CLAIM = 1;

layout(rgba32f) CACHE_ACCESS uniform image2DArray cacheCells;
// Irradiance over π, direct light too, and how many updates it is the mean of.
const int CELL_LIGHT = 0;
// The point that the cell is next lit at, and the time of its last update.
const int CELL_POINT = 1;
const int CELL_NORMAL = 2;

ivec3 slotAt(int slot, int layer) { return ivec3(slot % CACHE_WIDTH, slot / CACHE_WIDTH, layer); }

// A ray's end in the cache. Of those in one cell, that with the highest claim becomes the cell's point. So cells are
// lit where they are read, and which thread came first plays no part.
struct Visit {
    vec3 position;   // lifted off the surface
    vec3 normal;
    int slot;        // negative for none
    uint claim;
};

const Visit NO_VISIT = Visit(vec3(0.0), vec3(0.0), -1, 0u);

uvec4 visitRow(Visit visit, int row) {
    return row == 0 ? uvec4(floatBitsToUint(visit.position), visit.slot)
        : uvec4(floatBitsToUint(visit.normal), visit.claim);
}

#endif
