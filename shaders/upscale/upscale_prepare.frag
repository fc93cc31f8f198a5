#version 460
// What all the large pixels in a small one share: the range of colours around it, and its motion.

#include "lib/common.glsl"
#include "upscale/shift.glsl"

uniform texture2D current, depth, motion;

layout(location = 0) out vec4 outLow;
layout(location = 1) out vec4 outHigh;
layout(location = 2) out vec4 outShift;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), last = textureSize(current, 0) - 1;
    vec4 low = vec4(1.0), high = vec4(0.0);
    // An edge moves with the surface in front.
    vec3 nearest = vec3(pixel, -1.0);
    [[unroll]] for (int k = 0; k < 9; k++) {
        ivec2 other = clamp(pixel + ivec2(k % 3, k / 3) - 1, ivec2(0), last);
        vec4 color = texelFetch(current, other, 0);
        low = min(low, color);
        high = max(high, color);
        // The middle and the corners are enough to find it.
        float stored = k % 2 == 0 ? texelFetch(depth, other, 0).r : -1.0;
        if (stored > nearest.z) nearest = vec3(other, stored);
    }
    outLow = low;
    outHigh = high;
    outShift = packShift(texelFetch(motion, ivec2(nearest.xy), 0).xy);
}
