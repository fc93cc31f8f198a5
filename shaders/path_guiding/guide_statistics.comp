#version 460
// Measures the `ImageStatistics`, from a grid of the pixel estimate's texels and from the sums that tracing has left.

#include "lib/view.glsl"
#include "path_guiding/statistics.glsl"

// Each invocation takes a row of the grid.
const int SIDE = 64;
layout(local_size_x = SIDE) in;

uniform texture2D pixelEstimate;
layout(std430) buffer GuideSums { uvec2 words[]; } guideSums;
layout(std430) writeonly buffer Statistics { vec4 words[]; } statistics;

// How many samples each of the two sums is of.
layout(push_constant) uniform GuideStatisticsConstants {
    float costSamples;
    float causticSamples;
};

// An image with less relative variance than this is taken to have this much, or no path would ever be worth ending.
const float MIN_VARIANCE = 0.01;
// An image whose mean deviation is under this, as under an open sky, gets fewer camera rays than a room's.
const float NOISY_DEVIATION = 0.6;
// The eye does not see a dark pixel's noise relative to its own brightness. This is of the image's typical brightness.
const float DARK_FRACTION = 0.2;

shared float rowSums[SIDE];

vec2 estimateAt(int column) {
    return texelFetch(pixelEstimate, ivec2((vec2(column, gl_LocalInvocationID.x) + 0.5) / SIDE * view.size), 0).xy;
}

float meanOverGrid(float rowSum) {
    barrier();
    rowSums[gl_LocalInvocationID.x] = rowSum;
    barrier();
    float sum = 0.0;
    for (int row = 0; row < SIDE; row++) sum += rowSums[row];
    return sum / float(SIDE * SIDE);
}

float meanOverPixels(int sum, float samples) {
    return dot(vec2(guideSums.words[sum]), vec2(1.0, exp2(32.0))) / (view.size.x * view.size.y * samples);
}

void main() {
    ImageStatistics image;
    float roots = 0.0, deviations = 0.0, variances = 0.0;
    // Roots are averaged, so that a window or a lamp in view counts for little.
    for (int column = 0; column < SIDE; column++) roots += sqrt(estimateAt(column).x);
    image.dark = max(DARK_FRACTION * square(meanOverGrid(roots)), 1e-15);
    for (int column = 0; column < SIDE; column++) deviations += deviationOf(image, estimateAt(column));
    image.raysPerDeviation = float(MEAN_CAMERA_RAYS) / max(meanOverGrid(deviations), NOISY_DEVIATION);
    for (int column = 0; column < SIDE; column++) {
        variances += square(deviationOf(image, estimateAt(column))) / float(cameraRays(image, estimateAt(column)));
    }
    float variance = max(meanOverGrid(variances), MIN_VARIANCE);
    if (gl_LocalInvocationID.x > 0u) return;

    image.efficiency = sqrt(meanOverPixels(COST_SUM, costSamples) / float(BOUNCE_COST) / variance);
    setCausticBudget(image, meanOverPixels(CAUSTIC_NOISE_SUM, max(causticSamples, 1.0)) / CAUSTIC_NOISE_SCALE);
    statistics.words[0] = packStatistics(image);
    guideSums.words[COST_SUM] = uvec2(0u);
}
