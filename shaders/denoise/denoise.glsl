// What the denoiser's spatial stages share.
#ifndef DENOISE_GLSL
#define DENOISE_GLSL

#include "lib/view.glsl"

uniform texture2D diffuse, specular, geometry;

layout(location = 0) out vec4 outDiffuse;
layout(location = 1) out vec4 outSpecular;

struct Center {
    vec3 position, normal;
    float planeScale;
    float count;
};

Center centerOf(ivec2 pixel) {
    vec4 here = texelFetch(geometry, pixel, 0);
    float planeScale = 1.0 / max(pixelWidth(here.z), 1e-12);
    return Center(positionAt(vec2(pixel) + 0.5, here.z), fromOctahedron(here.xy), planeScale, here.w);
}

// How surely another pixel, this many away, is of the same surface: by its normal and its distance from the plane.
float likeness(Center center, ivec2 other, float pixels) {
    if (any(lessThan(other, ivec2(0))) || any(greaterThanEqual(vec2(other), view.size))) return 0.0;
    vec4 there = texelFetch(geometry, other, 0);
    vec3 offset = positionAt(vec2(other) + 0.5, there.z) - center.position;
    float off = abs(dot(offset, center.normal)) * center.planeScale / (1.0 + 0.3 * pixels);
    return there.w > 0.0 ? exp(-min(off, 50.0) - 32.0 * (1.0 - dot(fromOctahedron(there.xy), center.normal))) : 0.0;
}

ivec2 clamped(ivec2 pixel) { return clamp(pixel, ivec2(0), ivec2(view.size) - 1); }

#endif
