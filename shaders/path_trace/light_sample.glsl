// The record that every light sampler returns.
#ifndef LIGHT_SAMPLE_GLSL
#define LIGHT_SAMPLE_GLSL

#include "lib/sampling.glsl"
#include "path_trace/queue_bits.glsl"
#include "rays/hit.glsl"

struct LightSample {
    vec3 direction;
    float distance;
    vec3 radiance;   // irradiance, for a delta light
    float pdf;       // per steradian; 0 for a delta light
};

#endif
