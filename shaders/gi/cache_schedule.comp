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
    imageStore(cacheKeys, slotAt(slot, PRIORITY), uvec4(0u));
    imageStore(cacheKeys, slotAt(slot, VISITS), uvec4(keptVisits));
    vec3 position = imageLoad(cacheCells, slotAt(slot, CELL_POINT)).xyz;
    vec3 normal = imageLoad(cacheCells, slotAt(slot, CELL_NORMAL)).xyz;
    for (uint k = 0u; k < rays; k++) {
        GatherPoint point = GatherPoint(position, key, normal, roundIndex * uint(MAX_CELL_RAYS) + k, slot);
        points.words[2u * (first + k)] = pointRow(point, 0);
        points.words[2u * (first + k) + 1u] = pointRow(point, 1);
    }
}
