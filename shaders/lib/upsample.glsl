// Reads a half-resolution effect at a full-resolution pixel, without carrying it across an edge.
#ifndef UPSAMPLE_GLSL
#define UPSAMPLE_GLSL

#include "lib/view.glsl"

layout(constant_id = 14) const bool SSAO = false;

// The normal and view distance of each half-resolution texel, which stands for the top left of its four pixels.
uniform texture2D halfGuide;
uniform texture2D ssao;

vec2 halfCorner(vec2 pixel) { return (floor(floor(pixel) * 0.5) + 1.0) / vec2(textureSize(halfGuide, 0)); }

// Bilinear weights in gather order, less for texels at another distance.
vec4 upsampleWeights(vec2 pixel, float distance) {
    vec2 f = fract(floor(pixel) * 0.5);
    vec4 gaps = abs(textureGather(sampler2D(halfGuide, nearestSampler), halfCorner(pixel), 3) - distance) / pixelWidth(distance);
    vec4 weights = (vec4((1.0 - f.x) * f.y, f.x * f.y, f.x * (1.0 - f.y), (1.0 - f.x) * (1.0 - f.y)) + 0.01) / (4.0 + min(gaps * gaps, 1e20));
    return weights / dot(weights, vec4(1.0));
}

ivec2 halfTexel(vec2 pixel, int x, int y) { return min(ivec2(pixel) / 2 + ivec2(x, y), textureSize(halfGuide, 0) - 1); }

// A macro, since reflection does not see an image that is only passed to a function.
#define upsampled(signal, pixel, distance) (mat4( \
    texelFetch(signal, halfTexel(pixel, 0, 1), 0), texelFetch(signal, halfTexel(pixel, 1, 1), 0), \
    texelFetch(signal, halfTexel(pixel, 1, 0), 0), texelFetch(signal, halfTexel(pixel, 0, 0), 0)) * upsampleWeights(pixel, distance))

float ambientVisibility(vec2 pixel, vec3 position) {
    if (!SSAO) return 1.0;
    vec4 weights = upsampleWeights(pixel, dot(position - view.eye, view.forward));
    return dot(textureGather(sampler2D(ssao, nearestSampler), halfCorner(pixel)), weights);
}

#endif
