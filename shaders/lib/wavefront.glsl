// What the path tracer's kernels hand each other. A wave is a run of 8x8 tiles, with one path for each pixel.
#ifndef WAVEFRONT_GLSL
#define WAVEFRONT_GLSL

#include "lib/samples.glsl"
#include "lib/view.glsl"

layout(local_size_x = 64) in;

// For the denoiser, light is kept apart by its first scattering, beside what that surface is like.
layout(constant_id = 23) const bool SPLIT = false;
// Shadow rays from lights go straight through solid and rough glass too, and not only through clear panes.
layout(constant_id = 24) const bool GLASS_SHADOWS = false;

// Without SPLIT a pixel has only the first row, with all the light and alpha.
const int PIXEL_ROWS = SPLIT ? 6 : 1;

// A ray's rows: its origin and pixel; its direction, and a density or a length; the light or throughput that it
// carries; and with SPLIT, the specular part of that.
const int RAY_ROWS = SPLIT ? 4 : 3;

// The queues of one bounce: paths that go on, and shadow rays toward each kind of light.
const int PATHS = 0, TO_SUNS = 1, TO_LAMPS = 2, TO_ENVIRONMENT = 3, TO_EMITTERS = 4;

ivec2 wavePixel(int firstTile, int path) {
    int tile = firstTile + path / 64, columns = (int(view.size.x) + 7) / 8;
    // Morton order, so that any subgroup has a compact block.
    ivec2 bits = ivec2(path, path >> 1);
    return 8 * ivec2(tile % columns, tile / columns) + (bits & 1 | bits >> 1 & 2 | bits >> 2 & 4);
}

// Lobes narrower than this are taken as perfect mirrors and panes, where the difference is only noise.
const float SMOOTH = 0.03;

bool letsLightsThrough(float thickness, float roughness) { return GLASS_SHADOWS || thickness == 0.0 && roughness < SMOOTH; }

#endif
