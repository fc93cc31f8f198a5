#version 460
// What all the large pixels in a small one share: the range of colours around it, and its motion.

#include "lib/common.glsl"
#include "upscale/shift.glsl"

VARIANT(bool, MIRRORS) = false;

uniform texture2D current, depth, motion, mirrored, history;

layout(push_constant) uniform UpscalePrepareConstants { vec2 jitter; };

layout(location = 0) out vec4 outLow;
layout(location = 1) out vec4 outHigh;
layout(location = 2) out vec4 outShift;

// How unlike a small `pixel` of this `color` the history is, if it has moved by `shift`.
float misfit(ivec2 pixel, vec4 color, vec2 shift) {
    vec3 apart = (bilinear(history, (vec2(pixel) + 0.5 - jitter + shift) / vec2(textureSize(current, 0))) - color).rgb;
    return dot(apart, apart);
}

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
    vec2 shift = texelFetch(motion, ivec2(nearest.xy), 0).xy;
    if (MIRRORS) {
        // A mirror image moves otherwise than its surface. Which of the two shows more is told by which motion fits.
        vec4 ofImage = texelFetch(mirrored, pixel, 0);
        vec2 misfits = vec2(0.0);
        [[unroll]] for (int k = 0; k < 9; k += 2) {
            ivec2 other = clamp(pixel + ivec2(k % 3, k / 3) - 1, ivec2(0), last);
            vec4 color = texelFetch(current, other, 0);
            misfits += vec2(misfit(other, color, shift), misfit(other, color, ofImage.xy));
        }
        // On a curved mirror neither is right, and a near tie would be decided by noise.
        shift = ofImage.a > 0.0 && misfits.y < 0.5 * misfits.x ? ofImage.xy : shift;
    }
    outShift = packShift(shift);
}
