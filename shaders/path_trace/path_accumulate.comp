#version 460
// Takes a finished wave into the running mean. With SPLIT, the w of each kind of light is its mean square.

#include "lib/tables.glsl"
#include "path_trace/wavefront.glsl"

FLOAT_TABLE(pixels);
layout(rgba32f) uniform image2DArray mean;

layout(push_constant) uniform AccumulateConstants {
    int firstTile;
    vec2 weights;   // of the new sample: in the scattered light, and in the other layers
};

void main() {
    int path = int(gl_GlobalInvocationID.x);
    ivec2 pixel = wavePixel(firstTile, path);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    [[unroll]] for (int row = 0; row < PIXEL_ROWS; row++) {
        vec4 value = tableRow(pixels, PIXEL_ROWS * path + row);
        // One sample that has overflowed must not spoil a pixel for good. The square of 1e15 still fits a float.
        value = mix(vec4(0.0), value, lessThan(abs(value), vec4(1e15)));
        if (SPLIT && row <= SPECULAR_LIGHT) {
            vec3 albedo = tableRow(pixels, PIXEL_ROWS * path + DIFFUSE_ALBEDO + row).rgb;
            value.w = square(luminance(value.rgb / demodulator(albedo)));
        }
        float weight = row <= SPECULAR_LIGHT ? weights.x : weights.y;
        vec4 before = weight < 1.0 ? imageLoad(mean, ivec3(pixel, row)) : vec4(0.0);
        imageStore(mean, ivec3(pixel, row), before + (value - before) * weight);
    }
}
