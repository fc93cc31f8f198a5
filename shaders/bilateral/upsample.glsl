// Reads a half-resolution effect at a full-resolution pixel, without carrying it across an edge.
#ifndef UPSAMPLE_GLSL
#define UPSAMPLE_GLSL

#include "lib/view.glsl"

VARIANT(bool, SSAO) = false;

// The normal and view distance of each half-resolution texel, which stands for the top left of its four pixels.
uniform texture2D halfGuide;
uniform texture2D ssao;

ivec2 halfTexel(vec2 pixel, int x, int y) { return min(ivec2(pixel) / 2 + ivec2(x, y), textureSize(halfGuide, 0) - 1); }

// The four texels around a pixel, in gather order. A macro, since reflection does not see an image that is only passed
// to a function.
#define around(signal, pixel) mat4( \
    texelFetch(signal, halfTexel(pixel, 0, 1), 0), texelFetch(signal, halfTexel(pixel, 1, 1), 0), \
    texelFetch(signal, halfTexel(pixel, 1, 0), 0), texelFetch(signal, halfTexel(pixel, 0, 0), 0))

// Scales the bilinear `shares` of four `guides` down for those at another distance or angle than the surface.
vec4 guidedWeights(vec4 shares, mat4 guides, vec3 position, vec3 normal) {
    float distance = dot(position - view.eye, view.forward);
    vec4 gaps = (vec4(0, 0, 0, 1) * guides - distance) / pixelWidth(distance), turns = 1.0 - vec4(normal, 0.0) * guides;
    vec4 weights = (shares + 0.03) / ((9.0 + min(gaps * gaps, 1e20)) * (0.002 + turns * turns));
    return weights / dot(weights, vec4(1.0));
}

// Of the texels `around` a pixel.
vec4 upsampleWeights(vec2 pixel, vec3 position, vec3 normal) {
    vec2 f = fract(floor(pixel) * 0.5);
    vec4 shares = vec4((1.0 - f.x) * f.y, f.x * f.y, f.x * (1.0 - f.y), (1.0 - f.x) * (1.0 - f.y));
    return guidedWeights(shares, around(halfGuide, pixel), position, normal);
}

float ambientVisibility(vec2 pixel, vec3 position, vec3 normal) {
    if (!SSAO) return 1.0;
    vec2 corner = (floor(floor(pixel) * 0.5) + 1.0) / vec2(textureSize(ssao, 0));
    return dot(textureGather(sampler2D(ssao, nearestSampler), corner), upsampleWeights(pixel, position, normal));
}

#endif
