// Russian roulette and splitting. With path guiding they follow Rath et al. 2022, "EARS: Efficiency-Aware Russian
// Roulette and Splitting". The image is soonest clean if each estimate is made, on average,
//
//     n = throughput / pixel × √(second moment / cost) × √(image's cost / image's variance)
//
// times. The guide has the second moments, and `path_guiding/guide_statistics.comp` measures the last factor. No choice
// here adds bias.
#ifndef ROULETTE_GLSL
#define ROULETTE_GLSL

#include "path_guiding/guide.glsl"
#include "path_guiding/statistics.glsl"
#include "path_trace/path.glsl"
#include "rays/hit.glsl"

// Each pixel's brightness and relative deviation, from `path_guiding/guide_pixel_estimate.frag`.
uniform texture2D pixelEstimate;
FLOAT_TABLE(guideStatistics);

// Classic roulette, without the guide. The first bounces carry most of the light, so it starts at this depth.
const int ROULETTE_MIN_DEPTH = 2;
// The survival probability is the throughput times this. The textbook's 1 ends paths sooner, but adds more noise than
// it saves time.
const float THROUGHPUT_SCALE = 5.0;

// The remaining factors of n: one over the root of the cost in bounces, times how far the true second moment's root is
// above the guide's, which has only one bounce's noise. They gave the least error for the time on seven interiors,
// where a third more or less changes that by a few percent.
const float PATH_FACTOR = 1.3, SHADOW_FACTOR = 2.0, SKY_FACTOR = 1.5;
// Splitting averages only the noise that comes after the hit.
const float SPLIT_FACTOR = 0.6;
// A narrow lobe may find a light at full weight, where the guide has only the part that MIS leaves to a wide one.
const float NARROW_LOBE_FACTOR = 10.0;
// The guide may be wrong, and this bounds the firefly that a survivor then makes.
const float MIN_SURVIVAL = 0.1;
// The guide's radiance includes every bounce, and about this fraction of it needs more than one.
const float BEYOND_NEXT_BOUNCE = 0.4;

// The factors of n that belong to the pixel and the image, or 0 while the guide does not drive roulette.
float pixelImportance = 0.0;

bool guideDrivesRoulette() { return BRANCHES > 1 && guideStage == GUIDE_DRIVES_ROULETTE; }

ImageStatistics imageStatistics() { return unpackStatistics(tableRow(guideStatistics, 0)); }

float pixelImportanceAt(ivec2 pixel) {
    ImageStatistics image = imageStatistics();
    float importance = image.efficiency / noiseScale(image, texelFetch(pixelEstimate, pixel, 0).x);
    return guideDrivesRoulette() ? importance : 0.0;
}

// How many camera rays a pixel's sample has. Sample 0 has one, so that a picture which keeps changing is quick.
int cameraRaysAt(ivec2 pixel) {
    if (BRANCHES == 1 || guideStage == GUIDE_EMPTY) return 1;
    if (!guideDrivesRoulette()) return MEAN_CAMERA_RAYS;
    return cameraRays(imageStatistics(), texelFetch(pixelEstimate, pixel, 0).xy);
}

// How many branches a scattered ray splits into at its hit, whose material must be current.
int splittingFactor(ivec2 pixel, vec3 position, vec3 normal) {
    if (BRANCHES == 1) return 1;
    GuidingCell cell = cellOf(cellKey(position, normal, false));
    // A map is not worth reading for this.
    const float MEAN_TEXEL = 0.4;
    vec3 albedo = materialRow(ROW_BASE_COLOR).rgb * (hasMap(SLOT_BASE_COLOR) ? MEAN_TEXEL : 1.0);
    float wanted = SPLIT_FACTOR * pixelImportanceAt(pixel) * meanOf(path.throughput * albedo) * cell.rmsRadiance
        * cell.confidence;
    return path.depth == 0 ? 1 : int(clamp(wanted + 0.5, 1.0, float(path.spareBranches + 1)));
}

// The survival probability of a path with this new throughput. `relativePdf` is the guide's for its direction, or 0 if
// the lobe is too narrow for the guide to predict what the ray finds.
float pathSurvival(GuidingCell cell, vec3 throughput, float relativePdf, bool inGlass) {
    // Refraction into glass divides the throughput by η², and leaving it restores that, as pbrt's etaScale allows for.
    float scale = THROUGHPUT_SCALE * (inGlass ? DEFAULT_IOR * DEFAULT_IOR : 1.0);
    float classic = path.depth < ROULETTE_MIN_DEPTH ? 1.0 : maxOf(throughput) * scale;
    // A guided path's throughput is low because it heads for the light, so only this surface's albedo may count.
    if (GUIDED) classic = max(classic, maxOf(throughput) * max(relativePdf, 1.0) / maxOf(path.throughput));
    classic = min(classic, 1.0);
    if (BRANCHES == 1) return classic;
    float reachable = 1.0 - pow(BEYOND_NEXT_BOUNCE, float(min(bouncesLeft, 32)));
    float wanted = pixelImportance * meanOf(throughput) * cell.rmsRadiance;
    if (relativePdf == 0.0) return max(classic, min(NARROW_LOBE_FACTOR * wanted, 1.0));
    float adjoint = clamp(PATH_FACTOR * wanted * relativePdf * reachable, MIN_SURVIVAL, 1.0);
    return mix(classic, adjoint, pixelImportance > 0.0 ? cell.confidence : 0.0);
}

// The probability that a shadow ray is cast. Its second moment is its light squared, times its chance to get through.
float shadowSurvival(GuidingCell cell, int queue, vec3 light) {
    if (BRANCHES == 1 || queue == QUEUE_SKY) return 1.0;
    float wanted = SHADOW_FACTOR * pixelImportance * meanOf(light) * sqrt(cell.visibility[queue - QUEUE_SUNS]);
    return pixelImportance > 0.0 ? clamp(wanted, MIN_SURVIVAL, 1.0) : 1.0;
}

// The probability that a vertex samples the sky by the guide. It is part of that sample's PDF, so where it is low, MIS
// leaves the sky to the scattered ray.
float skyRayProbability(GuidingCell skyCell, Bsdf b) {
    float wanted = SKY_FACTOR * pixelImportance * meanOf(path.throughput) * guidedAlbedo(b) * skyCell.rmsRadiance;
    // The cell learns only from these rays, so in training most vertices cast one.
    float least = TRAINING ? 0.7 : 0.0;
    return skyCell.slot < 0 || !needsCell(b) ? 0.0 : pixelImportance > 0.0 ? clamp(wanted, least, 1.0) : 1.0;
}

#endif
