#version 460
// Counts a grid of pixels by the logarithm of their luminance, and apart those of the open sky and those with no light.

#include "background/background.glsl"
#include "lib/view.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

uniform texture2D radiance;
layout(std430) buffer Histogram { uint words[]; } histogram;

// The path tracer has no depth to ask, so a pixel is background if it is within this share of what is behind it.
const float SAME = 0.03;
// In nits: less than starlight leaves on a white wall.
const float UNLIT_NITS = 1e-5;
// Less than this share of the sky behind a surface is only what leaks through cracks in a model.
const float LEAKED = 3e-4;
// In nits: a background between these looks right as it is.
const float DIM_SKY = 0.05, GLARING_SKY = 8.0;

void main() {
    // A block is averaged, or the tracer's first samples, which are mostly black, would be taken for a dark scene.
    const int BLOCK = 4;
    vec2 corner = (vec2(gl_GlobalInvocationID.xy) + 0.5) * view.size / float(METERED_SIDE) - 0.5 * float(BLOCK);
    vec4 mean = vec4(0.0);
    for (int k = 0; k < BLOCK * BLOCK; k++) {
        ivec2 pixel = clamp(ivec2(round(corner)) + ivec2(k % BLOCK, k / BLOCK), ivec2(0), ivec2(view.size) - 1);
        mean += texelFetch(radiance, pixel, 0) / float(BLOCK * BLOCK);
    }
    vec2 middle = corner + 0.5 * float(BLOCK);
    vec3 sky = environmentRadiance(rayThrough(middle));
    vec4 behind = background(positionAt(middle, 0.0), rayThrough(middle)), apart = abs(mean - behind);
    if (mean.a < 0.5 || maxOf(apart.rgb) <= SAME * maxOf(behind.rgb) && apart.a <= SAME) {
        float nits = luminance(sky) / view.lightScale;
        if (nits > DIM_SKY && nits < GLARING_SKY) atomicAdd(histogram.words[OPEN_SKY_WORD], 1u);
    } else if (luminance(mean.rgb) <= max(UNLIT_NITS * view.lightScale, LEAKED * luminance(sky))) {
        atomicAdd(histogram.words[UNLIT_WORD], 1u);
    } else {
        float bin = (log2(luminance(mean.rgb) / mean.a) - DARKEST_STOP) * BINS_A_STOP;
        atomicAdd(histogram.words[int(clamp(bin, 0.0, float(HISTOGRAM_BINS - 1)))], 1u);
    }
}
