#version 460
// Temporal upscaling: reprojects the last full-size picture, and blends in this frame's low-resolution samples, each
// weighted by its distance from the output pixel. Yang et al. 2020, "A Survey of Temporal Antialiasing Techniques",
// section 5.

#include "filter/color_history.glsl"
#include "upscale/packed_motion.glsl"

uniform texture2D lows, highs, packedMotion;

layout(push_constant) uniform UpscaleConstants {
    vec2 jitter;        // in input pixels
    vec2 renderScale;   // the input's size over the output's
    float hasHistory;
};

layout(location = 0) out vec4 outColor;

// The weight of a sample at an output pixel's centre, and the distance in output pixels at which it falls to zero.
const float PEAK_WEIGHT = 0.4, KERNEL_RADIUS = 1.3;
// About the kernel's mean over the pixels, at half the width.
const float MEAN_KERNEL = 0.45;
// Some of the input is always blended in, so that stale history fades even inside the clamping box.
const float MIN_WEIGHT = 0.02;
// History that lies this far outside the box is rejected altogether.
const float REJECTION_DISTANCE = 0.25;
// The most that one sample may move a pixel, beyond what it moves the pixels between samples. A larger change would
// show as a row of dots along an edge.
const float MAX_STEP = 0.04;

void main() {
    vec2 size = vec2(textureSize(current, 0)), inputPixel = gl_FragCoord.xy * renderScale + jitter;
    ivec2 nearest = ivec2(clamp(inputPixel, vec2(0.0), size - 1.0));
    vec4 stretched = bilinear(current, inputPixel / size);

    vec2 previous = gl_FragCoord.xy + unpackMotion(texelFetch(packedMotion, nearest, 0)) / renderScale;
    vec4 reprojected = quadraticHistory(previous);
    vec4 clamped = clamp(reprojected, texelFetch(lows, nearest, 0), texelFetch(highs, nearest, 0));
    float rejection = saturate(MIN_WEIGHT + maxOf(abs(reprojected - clamped).rgb) / REJECTION_DISTANCE);
    bool valid = hasHistory > 0.0 && isOnScreen(previous, size / renderScale);
    float kept = valid ? 1.0 - rejection : 0.0;
    vec4 color = mix(stretched, clamped, kept);

    // Near a sample the stretched input is sharp, and unlike the sample itself it follows a gradient.
    vec2 offset = (inputPixel - vec2(nearest) - 0.5) / (renderScale * KERNEL_RADIUS);
    float weight = PEAK_WEIGHT * square(saturate(1.0 - dot(offset, offset)));
    vec4 change = stretched - color;
    // What is too much for one step is given to every pixel alike.
    float excess = saturate(1.0 - MAX_STEP / max(PEAK_WEIGHT * maxOf(abs(change.rgb)), 1e-6));
    outColor = color + change * mix(weight, PEAK_WEIGHT * MEAN_KERNEL, excess);
}
