// Picks directions of a panorama by their brightness.
#ifndef ENVIRONMENT_SAMPLING_GLSL
#define ENVIRONMENT_SAMPLING_GLSL

#include "lib/environment.glsl"
#include "path_trace/light_sample.glsl"

FLOAT_TABLE(importance);

const float IMPORTANCE_SIDE = float(1 << IMPORTANCE_LEVELS);

// A panorama spans 2π by π, and its rows shrink with the sine of the angle from the pole.
float environmentDensity(float chance, vec3 direction) {
    return chance * square(IMPORTANCE_SIDE) / (2.0 * PI * PI * max(length(direction.xz), 1e-6));
}

float environmentPdf(vec3 direction) {
    vec2 uv = panoramaCoordinates(toPanorama(direction));
    ivec2 cell = ivec2(clamp(uv * IMPORTANCE_SIDE, 0.0, IMPORTANCE_SIDE - 1.0));
    vec4 four = tableRow(importance, pyramidRow(IMPORTANCE_LEVELS - 1, cell / 2));
    return environmentDensity(quarterOf(four, cell), direction);
}

LightSample sampleEnvironment(vec2 u) {
    ivec2 cell = ivec2(0);
    vec4 four;
    [[unroll]] for (int level = 0; level < IMPORTANCE_LEVELS; level++) {
        four = tableRow(importance, pyramidRow(level, cell));
        cell = 2 * cell + pickQuarter(four, u);
    }
    vec3 direction = fromPanorama(panoramaDirection((vec2(cell) + u) / IMPORTANCE_SIDE));
    float density = environmentDensity(quarterOf(four, cell), direction);
    return LightSample(direction, FAR, environmentRadiance(direction), density);
}

#endif
