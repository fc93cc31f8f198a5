#version 460
// Keeps each pixel's mean brightness over the training samples, and the variance of one camera ray's. The picture's own
// mean will not do, since it may be of another range of samples.

#include "path_trace/finished_wave.glsl"
#include "path_trace/roulette.glsl"

// The mean, the variance, and the sum of the weights in that.
layout(rgba32f) uniform image2D pixelMean;

void main() {
    int index = int(gl_GlobalInvocationID.x);
    ivec2 pixel = tilePixel(firstTile + index / PATHS_PER_TILE, index);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    vec4 light = sampleLayer(index, 0);
    if (SEPARATE_LOBES) light += sampleLayer(index, SPECULAR_LIGHT) + sampleLayer(index, EMITTED_LIGHT);
    // Training starts at sample 1. Welford's update, but later samples count for more in the variance, since it falls
    // as the guide learns.
    float count = float(firstSample), weight = count > 1.0 ? float(sampleWeight) : 0.0;
    vec3 before = count > 1.0 ? imageLoad(pixelMean, pixel).xyz : vec3(0.0);
    float change = meanOf(light.rgb) - before.x, weights = before.z + weight;
    float variance = square(change) * (1.0 - 1.0 / count) * float(cameraRaysAt(pixel));
    imageStore(pixelMean, pixel,
        vec4(before.x + change / count, mix(before.y, variance, weight / max(weights, 1.0)), weights, 0.0));
}
