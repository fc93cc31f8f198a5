#version 460
// Adds the photon map's radiance estimate at each of the path tracer's hits that has photons nearby.

#include "path_guiding/training.glsl"
#include "path_trace/film.glsl"
#include "path_trace/incoming_rays.glsl"
#include "path_trace/path_vertex.glsl"
#include "path_trace/roulette.glsl"
#include "photons/caustic_paths.glsl"
#include "photons/gathering.glsl"

layout(std430) buffer GuideSums { uint words[]; } guideSums;
// The length of its row is how many photons were emitted.
UINT_TABLE(photonCounts);

// Bounds the ratio of shading to geometric cosines, for photons that arrive within about a degree of a face.
const float MIN_INCIDENCE = 0.02;

// Adds the square of a pixel's relative gain to the measure of the photons' noise. That falls as their number rises, so
// the sum is what one photon for each pixel would give.
void measureNoise(ivec2 pixel, float light) {
    // A rarer and brighter gain than this is an outlier, and would have every later sample pay for it.
    const float MAX_SQUARE = 100.0;
    float relative = light / noiseScale(imageStatistics(), texelFetch(pixelEstimate, pixel, 0).x);
    float perPixel = float(tableRow(photonCounts, 0).w) / (view.size.x * view.size.y);
    uint value = uint(min(square(relative), MAX_SQUARE) * min(perPixel, 16.0) * CAUSTIC_NOISE_SCALE);
    if (atomicAdd(guideSums.words[2 * CAUSTIC_NOISE_SUM], value) + value < value) {
        atomicAdd(guideSums.words[2 * CAUSTIC_NOISE_SUM + 1], 1u);
    }
}

void main() {
    bool live;
    Hit hit = dequeueHit(live);
    ivec2 pixel = startPixelSample();
    PathVertex v = vertexAt(hit);
    PhotonSurface kind = classifyForPhotons(v.surface);
    Caustic caustic = causticAt(v.surface.position, v.surface.geometricNormal, bouncesLeft - 1,
        hashedRandom(DIM_LIGHT));
    // Clear glass and mirrors have no wide lobe.
    bool isAllNarrow = kind.narrow && maxOf(v.bsdf.diffuseAlbedo + v.bsdf.diffuseTransmissionAlbedo) < BLACK_ALBEDO;
    float incidence = dot(caustic.toLight, v.surface.geometricNormal);
    bool isBehind = incidence < 0.0 && lobeProbabilities(v.bsdf).z == 0.0;
    if (!live || isAllNarrow || isBehind || maxOf(caustic.irradiance) == 0.0) return;

    // Irradiance already includes the cosine, so the one in the BSDF's value is divided out.
    BsdfEval f = evaluateBsdf(v.bsdf, caustic.toLight);
    f = scaled(kind.narrow ? withoutSpecular(f) : f, caustic.irradiance / max(abs(incidence), MIN_INCIDENCE));
    vec3 light = f.value * path.throughput;
    float scale = clampScale(light, path.depth + 2);
    addScatteredLight(path.pathIndex, path.branch, scale * light, scale * specularPartOf(f));
    // The guide is trained with caustics too. Otherwise it takes a room lit through glass for dark, and ends its paths.
    if (TRAINING) recordRadiance(path.trainingRow, meanOf(f.value) * path.trainingWeight, sampleWeight);
    if (TRAINING && guideDrivesRoulette()) measureNoise(pixel, meanOf(light));
}
