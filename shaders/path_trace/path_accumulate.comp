#version 460
// Adds a finished wave's samples to the running mean.

#include "path_trace/finished_wave.glsl"

layout(rgba32f) uniform image2DArray mean;

void main() {
    int samples = 1 << sampleBits, tile = int(gl_WorkGroupID.x);
    int first = tile * samples * PATHS_PER_TILE + int(gl_LocalInvocationID.x);
    ivec2 pixel = tilePixel(firstTile + tile, first);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    [[unroll]] for (int layer = 0; layer < LAYERS; layer++) {
        float count = layer <= SPECULAR_LIGHT ? samplesBefore : surfacesBefore;
        vec4 running = count > 0.0 ? imageLoad(mean, ivec3(pixel, layer)) : vec4(0.0);
        for (int k = 0; k < samples; k++) {
            running += (sampleLayer(first + k * PATHS_PER_TILE, layer) - running) / ++count;
        }
        imageStore(mean, ivec3(pixel, layer), running);
    }
}
