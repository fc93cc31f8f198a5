#version 460
// Adds a finished wave's samples to the running mean.

#include "mirrors/replacement.glsl"
#include "path_trace/finished_wave.glsl"

layout(rgba32f) uniform image2DArray mean;

uniform texture2D replacementAlbedo;

// Gives a mirror's sample the albedo and the geometry of the surface that it shows, for the denoiser to filter it by.
vec4 replaced(vec4 value, int layer, ivec2 pixel) {
    vec4 geometry = REPLACED ? texelFetch(replacementGeometry, pixel, 0) : vec4(0.0);
    if (!REPLACED || geometry.w <= 0.0) return value;
    // Glass also reflects about this much.
    const float REFLECTED = 0.05;
    vec4 shown = texelFetch(replacementAlbedo, pixel, 0);
    vec3 albedo = shown.rgb + REFLECTED * shown.a;
    if (layer == SPECULAR_LIGHT) value.w /= square(luminance(demodulationAlbedo(albedo)));
    // Its light is as smooth as that of a rough lobe.
    if (layer == SPECULAR_ALBEDO) value = vec4(value.rgb * albedo, 1.0);
    return layer == GEOMETRY ? vec4(fromOctahedron(geometry.xy), geometry.z) : value;
}

void main() {
    int samples = 1 << sampleBits, tile = int(gl_WorkGroupID.x);
    int first = tile * samples * PATHS_PER_TILE + int(gl_LocalInvocationID.x);
    ivec2 pixel = tilePixel(firstTile + tile, first);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    [[unroll]] for (int layer = 0; layer < LAYERS; layer++) {
        float count = samplesBefore;
        vec4 running = count > 0.0 ? imageLoad(mean, ivec3(pixel, layer)) : vec4(0.0);
        for (int k = 0; k < samples; k++) {
            running += (replaced(sampleLayer(first + k * PATHS_PER_TILE, layer), layer, pixel) - running) / ++count;
        }
        imageStore(mean, ivec3(pixel, layer), running);
    }
}
