// Finds the cell of the light cache that a point of a surface belongs to.
#ifndef LOOKUP_GLSL
#define LOOKUP_GLSL

#include "gi/cache.glsl"
#include "gi/cell_size.glsl"
#include "rays/rays.glsl"

// A key is in one of this many slots from its hash.
const int PROBED_SLOTS = 16;

// Which of six directions a normal is nearest. The axes' weights differ, so that a wall at 45° is not a toss-up.
uint facing(vec3 normal) {
    vec3 size = abs(normal) * vec3(1.0, 1.07, 0.93);
    uint axis = size.x == maxOf(size) ? 0u : size.y > size.z ? 1u : 2u;
    return 2u * axis + uint((axis == 0u ? normal.x : axis == 1u ? normal.y : normal.z) < 0.0);
}

// A floor runs on under a wall, so one cell can be in two rooms, and would carry light from one to the other. This
// tells them apart by what a short ray toward the cell's centre meets: nothing, or a face that is turned some way.
uint compartment(vec3 position, vec3 normal, vec3 center) {
    float height = dot(center - position, normal);
    vec3 offset = center - position - normal * min(height, 0.0), direction = normalizeOr(offset, normal);
    Hit hit = traverse(position, direction, START, length(offset), false, false);
    vec3 wall = triangleAt(max(hit.instance, 0), max(hit.triangle, 0)).normal;
    uint behind = hit.triangle < 0 ? 0u : 1u + facing(wall * -signOf(dot(wall, direction)));
    return 2u * behind + uint(height > 0.0);
}

// `blur` moves the point by up to half a cell along its surface, which hides the grid where it is seen in a mirror.
uint cellKey(vec3 position, vec3 normal, float dither, vec2 blur) {
    // The grid is set off by no round number, so that no floor or wall lies just between two cells.
    const vec3 GRID_OFFSET = vec3(0.3183, 0.4142, 0.2718);
    float side = cellSide(position, dither);
    vec3 cell = floor(position / side + basisAround(normal) * vec3(blur, 0.0) + GRID_OFFSET);
    uint kind = facing(normal) + 8u * compartment(position, normal, (cell + 0.5 - GRID_OFFSET) * side);
    uvec3 whole = uvec3(ivec3(cell));
    return max(hash(whole.x + hash(whole.y + hash(whole.z + hash(floatBitsToUint(side) + kind)))), 1u);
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
        uint held = imageAtomicCompSwap(cacheKeys, slotAt(probedSlot(key, probe), KEY), 0u, key);
        if (held == 0u || held == key) return probedSlot(key, probe);
    }
    return -1;
}

// The light at a point, which is dark until its cell has been updated. Asks for that update.
vec3 visitCache(vec3 position, vec3 normal, uint random, float blur, out Visit visit) {
    vec2 shift = blur * (vec2(toUnit(hash(random + 1u)), toUnit(hash(random + 2u))) - 0.5);
    uint key = cellKey(position, normal, toUnit(hash(random)), shift);
    visit = Visit(position, normal, findSlot(key), max(random, 1u));
    if (visit.slot < 0) visit.slot = insertSlot(key);
    if (visit.slot < 0) return vec3(0.0);
    imageAtomicMax(cacheKeys, slotAt(visit.slot, CLAIM), visit.claim);
    return imageLoad(cacheCells, slotAt(visit.slot, CELL_LIGHT)).rgb;
}

#endif
#endif
