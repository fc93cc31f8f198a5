// Reads the samples that a wave has left.
#ifndef FINISHED_WAVE_GLSL
#define FINISHED_WAVE_GLSL

#include "path_trace/wavefront.glsl"

FLOAT_TABLE(pixels);

vec4 sumOfBranches(int path, int layer) {
    vec4 sum = vec4(0.0);
    [[unroll]] for (int branch = 0; branch < BRANCHES; branch++) {
        sum += tableRow(pixels, firstRowOf(path, branch) + layer);
    }
    return sum;
}

// One layer of a path's sample. With SEPARATE_LOBES, the w of diffuse and of specular light is the square of its
// demodulated luminance.
vec4 sampleLayer(int path, int layer) {
    vec4 value = sumOfBranches(path, layer);
    if (layer == ALPHA_LAYER) value.w += 1.0;
    // One sample that has overflowed must not spoil a pixel for good. The square of 1e15 still fits a float.
    value = mix(vec4(0.0), value, lessThan(abs(value), vec4(1e15)));
    if (SEPARATE_LOBES && layer <= SPECULAR_LIGHT) {
        value.w = square(luminance(value.rgb / demodulationAlbedo(sumOfBranches(path, DIFFUSE_ALBEDO + layer).rgb)));
    }
    return value;
}

#endif
