// The bindings of the kernels that gather light: one point for each invocation, and rows for its result.
#ifndef GATHER_KERNEL_GLSL
#define GATHER_KERNEL_GLSL

#include "gi/gathering.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

UINT_TABLE(points);
// The indirect dispatch in xyz, and the count of points in w.
UINT_TABLE(pointCounts);
layout(std430) writeonly buffer Results { vec4 words[]; } results;

// A `Gather` value. It is not a specialisation constant, so that one large pipeline serves every purpose.
layout(push_constant) uniform GatherConstants { uint purpose; };

int pointCount() { return int(tableRow(pointCounts, 0).w); }

// Loads a point into the global `point`. Returns false if there is nothing to gather there.
bool beginPoint(int index) {
    point = unpackPoint(tableRow(points, 2 * index), tableRow(points, 2 * index + 1));
    isCell = purpose == GATHER_CELLS;
    return point.slot >= 0;
}

void storeResult(int index) {
    [[unroll]] for (int row = 0; row < RESULT_DEPTH; row++) results.words[RESULT_ROWS * index + row] = resultRow(row);
}

#endif
