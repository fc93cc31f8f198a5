// What training has measured of the whole image, by which roulette and splitting weigh noise against time.
#ifndef GUIDE_STATISTICS_GLSL
#define GUIDE_STATISTICS_GLSL

#include "lib/common.glsl"
#include "lib/tables.glsl"

// Cost is counted in rays and not timed, so that it is the same in every run. These are the relative times of a ray
// with the shading of its hit, of a shadow ray, and of a photon with all its bounces.
const uint BOUNCE_COST = 2u, SHADOW_RAY_COST = 1u, PHOTON_COST = 6u;

// The sums that are gathered while tracing, of 64 bits each with the low word first. The second is in fixed point.
const int COST_SUM = 0, CAUSTIC_NOISE_SUM = 1;
const float CAUSTIC_NOISE_SCALE = 65536.0;

// The camera rays of a noisy image's sample, on average. Quiet pixels can then give up some to noisy ones.
const int MEAN_CAMERA_RAYS = 3;

struct ImageStatistics {
    float dark;              // in pixels darker than this, noise no longer counts relative to their own brightness
    float raysPerDeviation;  // a pixel gets camera rays in proportion to its noise
    float efficiency;        // √(cost / relative variance) of a pixel's sample, with cost in bounces
    float photonsPerPixel;   // the number for each sample that repays its cost
};

vec4 packStatistics(ImageStatistics s) { return vec4(s.dark, s.raysPerDeviation, s.efficiency, s.photonsPerPixel); }

ImageStatistics unpackStatistics(vec4 row) { return ImageStatistics(row.x, row.y, row.z, row.w); }

// What the noise of a pixel of this brightness is relative to.
float noiseScale(ImageStatistics image, float brightness) { return length(vec2(brightness, image.dark)); }

// The deviation of one camera ray's light on that scale, from a texel of the pixel estimate.
float deviationOf(ImageStatistics image, vec2 estimate) {
    return estimate.y * estimate.x / noiseScale(image, estimate.x);
}

// For a given total, the image's variance is least if each pixel's rays are in proportion to its deviation.
int cameraRays(ImageStatistics image, vec2 estimate) {
    return int(clamp(image.raysPerDeviation * deviationOf(image, estimate) + 0.5, 1.0, float(MAX_BRANCHES)));
}

// Photons are weighed as any other estimate is. `variance` is what one of them for each pixel would add to the image's.
void setCausticBudget(inout ImageStatistics image, float variance) {
    image.photonsPerPixel = image.efficiency * sqrt(variance * float(BOUNCE_COST) / float(PHOTON_COST));
}

#endif
