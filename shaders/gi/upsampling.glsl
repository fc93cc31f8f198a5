// Joint bilateral upsampling from the grid: the texels that a pixel takes its light from, and their weights.
#ifndef GI_UPSAMPLING_GLSL
#define GI_UPSAMPLING_GLSL

#include "gi/grid.glsl"

// The weight of each fallback: proximity where the geometry matches no texel, and the bilinear tent's far corners.
const float FALLBACK = 0.02;

struct UpsamplingTaps {
    ivec2 texels[4];
    vec4 weights;   // they sum to 1
};

float texelWeight(GeometrySample center, ivec2 texel) {
    GeometrySample tap = geometryAt(gatherGrid(), texel);
    float pixels = float(grid.stride);
    return geometryWeight(center, tap, pixels, EDGES) + FALLBACK * proximityWeight(center, tap, pixels);
}

// For this fragment, whose surface is `center`.
UpsamplingTaps upsamplingTaps(GeometrySample center) {
    // The pixel's place on the grid, whose texels are at whole numbers.
    vec2 at = (gl_FragCoord.xy - 0.5 - float(grid.stride / 2)) / float(grid.stride);
    UpsamplingTaps taps;
    [[unroll]] for (int k = 0; k < 4; k++) {
        vec2 corner = floor(at) + vec2(k & 1, k >> 1), tent = 1.0 - abs(corner - at);
        taps.texels[k] = clampToGrid(gatherGrid(), ivec2(corner));
        // The far corners count for less still, or their weight would jump from one cell of the grid to the next.
        taps.weights[k] = texelWeight(center, taps.texels[k]) * (tent.x * tent.y + 0.1 * FALLBACK);
    }
    // On a sliver far in front of all four texels, the best of the 4x4 is taken.
    if (dot(taps.weights, vec4(1.0)) < 0.1 * square(FALLBACK)) {
        for (int k = 0; k < 16; k++) {
            ivec2 texel = clampToGrid(gatherGrid(), ivec2(floor(at)) + ivec2(k & 3, k >> 2) - 1);
            float weight = texelWeight(center, texel);
            if (weight > taps.weights[0]) taps.texels[0] = texel;
            taps.weights[0] = max(taps.weights[0], weight);
        }
    }
    taps.weights /= max(dot(taps.weights, vec4(1.0)), MIN_FLOAT);
    return taps;
}

// A signal of the grid at this fragment. A macro, since reflection does not see an image that is passed to a function.
#define upsampled(signal, taps) (mat4(nearestTexel(signal, taps.texels[0]), nearestTexel(signal, taps.texels[1]), \
    nearestTexel(signal, taps.texels[2]), nearestTexel(signal, taps.texels[3])) * taps.weights)

#endif
