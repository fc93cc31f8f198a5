// Importance-samples a panorama by its brightness, by warping down a quadtree (Clarberg et al. 2005).
#ifndef ENVIRONMENT_SAMPLING_GLSL
#define ENVIRONMENT_SAMPLING_GLSL

#include "lib/environment.glsl"
#include "path_trace/light_sample.glsl"

FLOAT_TABLE(importance);

// How many levels of the quadtree are used. Only a sun needs them all.
VARIANT(int, USED_LEVELS) = IMPORTANCE_LEVELS;
#define IMPORTANCE_SIDE float(1 << USED_LEVELS)

// From a cell's probability to a solid-angle PDF: p(ω) = p(u, v) / (2π² sin θ), as in pbrt's image infinite light.
float cellPmfToPdf(float pmf, vec3 direction) {
    return pmf * square(IMPORTANCE_SIDE) / (2.0 * PI * PI * max(length(direction.xz), 1e-6));
}

float environmentPdf(vec3 direction) {
    vec2 uv = panoramaCoordinates(toPanorama(direction));
    ivec2 cell = ivec2(clamp(uv * IMPORTANCE_SIDE, 0.0, IMPORTANCE_SIDE - 1.0));
    vec4 quadrants = tableRow(importance, quadtreeRow(USED_LEVELS - 1, cell / 2));
    return cellPmfToPdf(quadrantWeight(quadrants, cell), direction);
}

LightSample sampleEnvironment(vec2 u) {
    ivec2 cell = ivec2(0);
    vec4 quadrants;
    [[unroll]] for (int level = 0; level < IMPORTANCE_LEVELS; level++) {
        if (level >= USED_LEVELS) continue;
        quadrants = tableRow(importance, quadtreeRow(level, cell));
        cell = 2 * cell + sampleQuadrant(quadrants, u);
    }
    vec3 direction = fromPanorama(panoramaDirection((vec2(cell) + u) / IMPORTANCE_SIDE));
    float pdf = cellPmfToPdf(quadrantWeight(quadrants, cell), direction);
    return LightSample(direction, FAR, environmentRadiance(direction), pdf);
}

#endif
