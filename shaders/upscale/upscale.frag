#version 460
// Temporal upscaling: reprojects the last full-size picture, and blends in this frame's low-resolution samples, each
// weighted by its distance from the output pixel. Yang et al. 2020, "A Survey of Temporal Antialiasing Techniques",
// section 5.

#include "filter/color_history.glsl"
#include "upscale/packed_motion.glsl"

uniform texture2D lows, highs, packedMotion, edges;

layout(push_constant) uniform UpscaleConstants {
    vec2 jitter;        // in input pixels
    vec2 renderScale;   // the input's size over the output's
    float hasHistory;
};

layout(location = 0) out vec4 outColor;

// The weight of a sample at an output pixel's centre, and the distance in output pixels at which it falls to zero.
const float PEAK_WEIGHT = 0.45, KERNEL_RADIUS = 1.1;
// Some of the input is always blended in, so that stale history fades even inside the clamping box.
const float MIN_WEIGHT = 0.02;
// History that lies this far outside the box is rejected altogether.
const float REJECTION_DISTANCE = 0.25;
// A difference up to this much between a sample and the stretched input is a gradient, and not an edge.
const float GENTLE_SLOPE = 0.02;

void main() {
    vec2 size = vec2(textureSize(current, 0)), inputPixel = gl_FragCoord.xy * renderScale + jitter;
    ivec2 nearest = ivec2(clamp(inputPixel, vec2(0.0), size - 1.0));
    vec4 stretched = bilinear(current, inputPixel / size);

    vec2 previous = gl_FragCoord.xy + unpackMotion(texelFetch(packedMotion, nearest, 0)) / renderScale;
    vec4 reprojected = quadraticHistory(previous);
    vec4 clamped = clamp(reprojected, texelFetch(lows, nearest, 0), texelFetch(highs, nearest, 0));
    float rejection = saturate(MIN_WEIGHT + maxOf(abs(reprojected - clamped).rgb) / REJECTION_DISTANCE);
    bool valid = hasHistory > 0.0 && isOnScreen(previous, size / renderScale);
    vec4 color = mix(clamped, stretched, valid ? rejection : 1.0);

    vec2 offset = (inputPixel - vec2(nearest) - 0.5) / (renderScale * KERNEL_RADIUS);
    // Along an edge a sample is as good for one pixel as for the next, and a round kernel would leave a row of dots. So
    // distance counts across the edge. Wronski et al. 2019, "Handheld Multi-Frame Super-Resolution".
    vec3 metric = texelFetch(edges, nearest, 0).xyz - vec3(0.0, 0.0, 0.5);
    float distance2 = dot(metric, vec3(offset * offset, 2.0 * offset.x * offset.y));
    // The sample follows a gradient to this pixel, which it would otherwise leave a grid on.
    vec4 own = texelFetch(current, nearest, 0);
    own += clamp(stretched - own, -GENTLE_SLOPE, GENTLE_SLOPE);
    outColor = mix(color, own, PEAK_WEIGHT * square(saturate(1.0 - distance2)));
}
