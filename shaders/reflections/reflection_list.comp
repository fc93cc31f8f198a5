#version 460
// Lists the texels of the mask, so that every lane of the tracing kernel has a ray.

#include "lib/common.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

uniform texture2D mask;
// The indirect dispatch in the first three words, and the list's length in the fourth.
layout(std430) buffer TexelCounts { uint words[]; } texelCounts;
// x and y, in sixteen bits each.
layout(std430) writeonly buffer Texels { uint words[]; } listedTexels;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, textureSize(mask, 0))) || texelFetch(mask, texel, 0).r == 0.0) return;
    uint index = atomicAdd(texelCounts.words[3], 1u);
    // Work groups are counted in rows, since a device may have as few as 65,535 along one axis.
    uint groups = index / uint(PATHS_PER_TILE) + 1u;
    if (index % uint(PATHS_PER_TILE) == 0u) {
        atomicMax(texelCounts.words[0], min(groups, uint(GROUPS_PER_ROW)));
        atomicMax(texelCounts.words[1], (groups - 1u) / uint(GROUPS_PER_ROW) + 1u);
    }
    listedTexels.words[index] = uint(texel.x | texel.y << 16);
}
