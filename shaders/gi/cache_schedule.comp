#version 460
// Divides a budget of rays among the cells that requested an update, in proportion to how often each was read.

#include "gi/cache.glsl"
#include "gi/point.glsl"
#include "lib/tables.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

UINT_TABLE(requestCounts);
UINT_TABLE(requests);
layout(std430) buffer PointCounts { uint words[]; } pointCounts;
layout(std430) writeonly buffer Points { uvec4 words[]; } points;

layout(push_constant) uniform ScheduleConstants {
    uint budget;
    uint capacity;   // a little more, since chance may choose more cells than the budget
    uint roundIndex;
    uint keptVisits; // what an updated cell is left with. With 1 it stays in the list, whether or not it is read
};

// A bit for each point of a cell that its rays may start from: those that were visited since its last update, or with
// none, all that it has. Clears their priorities.
uint takePoints(int slot) {
    uint visited = 0u, all = 0u;
    for (int point = 0; point < CELL_POINTS; point++) {
        visited |= uint(imageLoad(cacheKeys, slotAt(slot, FIRST_PRIORITY + point)).x != 0u) << point;
        all |= uint(imageLoad(cacheCells, slotAt(slot, FIRST_POINT + point)).w != 0.0) << point;
        imageStore(cacheKeys, slotAt(slot, FIRST_PRIORITY + point), uvec4(0u));
    }
    return visited != 0u ? visited : all;
}

void main() {
    uint index = gl_GlobalInvocationID.x, count = tableRow(requestCounts, 0).w;
    if (index >= count) return;
    uvec4 four = tableRow(requests, int(index / 4u));
    int slot = int((index & 2u) == 0u ? (index & 1u) == 0u ? four.x : four.y : (index & 1u) == 0u ? four.z : four.w);
    uint key = imageLoad(cacheKeys, slotAt(slot, KEY)).x;
    float share = float(imageLoad(cacheKeys, slotAt(slot, VISITS)).x) / float(tableRow(requestCounts, 1).x);
    // A golden-ratio sequence rounds the count up at even intervals.
    const uint GOLDEN_STEP = 0x9e3779b9u;
    uint rays = min(uint(share * float(budget) + toUnit(key + roundIndex * GOLDEN_STEP)), uint(MAX_CELL_RAYS));
    if (rays == 0u) return;

    uint first = atomicAdd(pointCounts.words[3], rays);
    if (first + rays > capacity) {
        atomicAdd(pointCounts.words[3], -rays);
        return;
    }
    atomicMax(pointCounts.words[0], (first + rays + gl_WorkGroupSize.x - 1u) / gl_WorkGroupSize.x);
    imageStore(cacheKeys, slotAt(slot, VISITS), uvec4(keptVisits));
    uint firstSample = imageLoad(cacheKeys, slotAt(slot, SAMPLES)).x;
    imageStore(cacheKeys, slotAt(slot, SAMPLES), uvec4(firstSample + rays));
    // Twice over, so that the next bit can be found past the last point.
    uint usable = takePoints(slot) * (1u + (1u << CELL_POINTS));
    int chosen = int(hash(key + roundIndex) % uint(CELL_POINTS));
    for (uint k = 0u; k < rays; k++) {
        chosen = (chosen + 1 + findLSB(usable >> chosen + 1)) % CELL_POINTS;
        vec4 stored = imageLoad(cacheCells, slotAt(slot, FIRST_POINT + chosen));
        GatherPoint point = GatherPoint(stored.xyz, key, unpackPointNormal(stored.w), firstSample + k, slot);
        points.words[2u * (first + k)] = pointRow(point, 0);
        points.words[2u * (first + k) + 1u] = pointRow(point, 1);
    }
}
