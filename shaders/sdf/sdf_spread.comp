#version 460
// Each cell takes the nearest of the surfaces that the cells in line with it know. Once along each axis is a whole
// distance transform: Saito and Toriwaki 1994, "New Algorithms for Euclidean Distance Transformation".

#include "lib/tables.glsl"
#include "sdf/nearest.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

VARIANT(int, SPREAD_AXIS) = 0;

WORD_TABLE(known);
layout(std430) writeonly buffer Ways { uint words[]; } ways;

// Only the cells about the scene are worked on.
layout(push_constant) uniform SpreadConstants {
    ivec3 low;
    ivec3 high;
};

vec3 wayBy(ivec3 cell, int steps) {
    ivec3 other = cell;
    other[SPREAD_AXIS] = clamp(cell[SPREAD_AXIS] + steps, low[SPREAD_AXIS], high[SPREAD_AXIS]);
    uint word = tableWord(known, cellIndex(other));
    return vec3(other - cell) + (SPREAD_AXIS == 0 ? unpackSeed(word) : unpackWay(word));
}

void main() {
    ivec3 cell = low + ivec3(gl_GlobalInvocationID);
    if (any(greaterThan(cell, high))) return;
    vec3 best = wayBy(cell, 0);
    // What a cell so many steps away knows of is at most one step nearer.
    for (int steps = 1; steps <= FIELD_RANGE && square(float(steps - 1)) < dot(best, best); steps++) {
        vec3 before = wayBy(cell, -steps), after = wayBy(cell, steps);
        if (dot(before, before) < dot(best, best)) best = before;
        if (dot(after, after) < dot(best, best)) best = after;
    }
    ways.words[cellIndex(cell)] = packWay(best);
}
