#version 460
// Resizes the faces of a cube, by up to a half.

#include "lib/common.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

uniform texture2DArray source;
layout(rgba16f) writeonly uniform image2DArray cube;

void main() {
    ivec3 texel = ivec3(gl_GlobalInvocationID), size = imageSize(cube);
    if (any(greaterThanEqual(texel, size))) return;
    vec3 at = vec3((vec2(texel.xy) + 0.5) / vec2(size.xy), texel.z);
    imageStore(cube, texel, textureLod(sampler2DArray(source, linearSampler), at, 0.0));
}
