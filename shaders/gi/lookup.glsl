// Hashes a point on a surface to its cell of the light cache.
#ifndef LOOKUP_GLSL
#define LOOKUP_GLSL

#include "gi/cache.glsl"
#include "gi/cell_size.glsl"
#include "rays/rays.glsl"

// Linear probing: a key is in one of this many slots from its hash.
const int PROBED_SLOTS = 16;

// The nearest of the six axis directions. The axes' weights differ, so that a wall at 45° is never a tie.
uint normalBucket(vec3 normal) {
    vec3 size = abs(normal) * vec3(1.0, 1.07, 0.93);
    uint axis = size.x == maxOf(size) ? 0u : size.y > size.z ? 1u : 2u;
    return 2u * axis + uint((axis == 0u ? normal.x : axis == 1u ? normal.y : normal.z) < 0.0);
}

// A floor runs on under a wall, so one cell can be in two rooms, and would carry light from one to the other. The key
// separates them by what a short ray toward the cell's centre hits: nothing, or a face in one of six buckets.
uint wallBucket(vec3 position, vec3 normal, vec3 center) {
    float height = dot(center - position, normal);
    vec3 offset = center - position - normal * min(height, 0.0), direction = normalizeOr(offset, normal);
    Hit hit = traverse(position, direction, NO_PREVIOUS_HIT, length(offset), false, false);
    vec3 wall = triangleAt(max(hit.instance, 0), max(hit.triangle, 0)).normal;
    uint wallSide = hit.triangle < 0 ? 0u : 1u + normalBucket(wall * -signOf(dot(wall, direction)));
    return 2u * wallSide + uint(height > 0.0);
}

// `jitter` moves the point by up to half a cell along its surface, which hides the grid where it is seen in a mirror.
uint cellKey(vec3 position, vec3 normal, int level, float dither, vec2 jitter) {
    // The grid is offset by irrational amounts, so that no floor or wall lies exactly between two cells.
    const vec3 GRID_OFFSET = vec3(0.3183, 0.4142, 0.2718);
    float side = cellSide(position, level, dither);
    vec3 cell = floor(position / side + basisAround(normal) * vec3(jitter, 0.0) + GRID_OFFSET);
    uint bucket = normalBucket(normal) + 8u * wallBucket(position, normal, (cell + 0.5 - GRID_OFFSET) * side);
    uvec3 xyz = uvec3(ivec3(cell));
    return max(hash(xyz.x + hash(xyz.y + hash(xyz.z + hash(floatBitsToUint(side) + bucket)))), 1u);
}

int probedSlot(uint key, int probe) { return int((hash(key) + uint(probe)) % uint(CACHE_SLOTS)); }

// A free slot does not end the search, since it may have been freed after the key went in.
int findSlot(uint key) {
    for (int probe = 0; probe < PROBED_SLOTS; probe++) {
        if (imageLoad(cacheKeys, slotAt(probedSlot(key, probe), KEY)).x == key) return probedSlot(key, probe);
    }
    return -1;
}

#ifndef ONLY_READS_CACHE

int insertSlot(uint key) {
    for (int probe = 0; probe < PROBED_SLOTS; probe++) {
        uint previous = imageAtomicCompSwap(cacheKeys, slotAt(probedSlot(key, probe), KEY), 0u, key);
        if (previous == 0u || previous == key) return probedSlot(key, probe);
    }
    return -1;
}

struct CacheLookup {
    int level;
    int layer;
    float jitter;    // 0 or 1
    bool requests;   // an update of the cell, in which case the caller must hand the visit to `cache_adopt.comp`
};

// The cached light at a point, and the `slot` that it is from. A fine cell with no light yet falls back on the coarse
// one, and if that has none either the result is all zero.
vec4 queryCache(vec3 position, vec3 normal, uint random, CacheLookup lookup, out CacheQuery visit, out int slot) {
    // A coarse cell is read by an eighth as many rays, but all that they light depends on it.
    const uint COARSE_IMPORTANCE = 4u;
    vec2 shift = lookup.jitter * (vec2(toUnit(hash(random + 1u)), toUnit(hash(random + 2u))) - 0.5);
    vec4 light = vec4(0.0);
    visit = CacheQuery(position, normal, -1, max(random, 1u));
    [[dont_unroll]] for (int level = lookup.level; level <= COARSE && light.w == 0.0; level++) {
        uint key = cellKey(position, normal, level, toUnit(hash(random)), shift);
        slot = findSlot(key);
        if (lookup.requests && level == lookup.level) visit.slot = slot < 0 ? insertSlot(key) : slot;
        if (slot >= 0) light = imageLoad(cacheCells, slotAt(slot, lookup.layer));
    }
    if (visit.slot >= 0) {
        imageAtomicMax(cacheKeys, slotAt(visit.slot, FIRST_PRIORITY + pointOf(visit.priority)), visit.priority);
        imageAtomicAdd(cacheKeys, slotAt(visit.slot, VISITS), lookup.level == COARSE ? COARSE_IMPORTANCE : 1u);
    }
    return light;
}

#endif
#endif
