#version 460
// Gathers light at the points of the pixels' grid, from the voxels.

#include "voxels/volume_gathering.glsl"

layout(local_size_x = PATHS_A_TILE) in;

UINT_TABLE(points);
UINT_TABLE(pointCounts);
layout(std430) writeonly buffer Found { vec4 words[]; } found;

layout(push_constant) uniform GatherConstants { uint purpose; };

vec3 openToward(int queue, int index, LightSample toward) { return openInVolume(toward); }

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= int(tableRow(pointCounts, 0).w)) return;
    point = unpackPoint(tableRow(points, 2 * index), tableRow(points, 2 * index + 1));
    if (point.slot >= 0) {
        sequence = Sequence(bitfieldReverse(point.sampleIndex), 0u, point.seed);
        gatherBounce(purpose == GATHER_GLOSSY);
        connectLights(purpose, false);
    }
    [[unroll]] for (int row = 0; row < FOUND_ROWS; row++) found.words[FOUND_ROWS * index + row] = foundRow(row);
}
