#version 460
// One mip of the farthest depth.

#include "lib/common.glsl"

// A texel stands for this many squares of four texels each way.
VARIANT(uint, GATHERS) = 1u;

uniform texture2D source;

layout(location = 0) out float outDepth;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(source, 0)), first = floor(gl_FragCoord.xy) * float(2u * GATHERS) + 1.0;
    vec4 farthest = vec4(1.0);
    for (uint k = 0u; k < GATHERS * GATHERS; k++) {
        vec2 corner = first + 2.0 * vec2(k % GATHERS, k / GATHERS);
        farthest = min(farthest, textureGather(sampler2D(source, nearestSampler), corner * texel));
    }
    outDepth = min(minOf(farthest.xyz), farthest.w);
}
