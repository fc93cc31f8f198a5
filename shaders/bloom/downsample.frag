#version 460
// Halves an image under a smooth 6x6 kernel, or copies it.

#include "lib/common.glsl"

VARIANT(bool, COPY) = false;

uniform texture2D source;

layout(push_constant) uniform DownsampleConstants { vec2 texel; };   // of the target, in UVs

layout(location = 0) out vec4 outColor;

void main() {
    if (COPY) {
        outColor = max(texelFetch(source, ivec2(gl_FragCoord.xy), 0), 0.0);
        return;
    }
    // The weights 1 5 10 10 5 1, in three bilinear taps along each axis.
    outColor = vec4(0.0);
    [[unroll]] for (int k = 0; k < 9; k++) {
        vec2 step = vec2(k % 3, k / 3) - 1.0, weight = mix(vec2(20.0), vec2(6.0), abs(step)) / 32.0;
        outColor += weight.x * weight.y * max(bilinear(source, (gl_FragCoord.xy + step * 5.0 / 6.0) * texel), 0.0);
    }
}
