// What a path does at a vertex: it samples the lights and the BSDF, faces roulette, and trains the guide.
#ifndef SCATTERING_GLSL
#define SCATTERING_GLSL

#include "path_guiding/guided_bsdf.glsl"
#include "path_guiding/training.glsl"
#include "path_trace/film.glsl"
#include "path_trace/next_event.glsl"
#include "path_trace/outgoing_rays.glsl"

// Whether a ray that may not scatter again could still find light, or the light cache.
VARIANT(bool, LAST_RAY_COUNTS) = true;

// Writes the first surface's albedos and geometry for the denoiser, as this camera ray's share of their mean.
void writeFirstSurface(PathVertex v) {
    int at = firstRowOf(path.pathIndex, path.branch);
    float share = path.throughput.r;
    vec3 specularAlbedo = v.bsdf.specularAlbedo + v.bsdf.glass * v.bsdf.transmissionColor + v.bsdf.coatAlbedo;
    float roughness = v.bsdf.coat > 0.0 ? min(v.surface.roughness, v.surface.coatRoughness) : v.surface.roughness;
    pixels.words[at + DIFFUSE_ALBEDO] = vec4(v.bsdf.diffuseAlbedo + v.bsdf.diffuseTransmissionAlbedo, 0.0) * share;
    pixels.words[at + SPECULAR_ALBEDO] = vec4(specularAlbedo, roughness) * share;
    pixels.words[at + GEOMETRY] = vec4(v.surface.normal, dot(v.surface.position - view.eye, view.forward)) * share;
}

// Trains the bin that the incoming ray was sampled from with the scattered light that the guide already expects this
// vertex to reflect. Emission and shadow rays add theirs in their own kernels. So no path has to be stored, and light
// spreads by one bounce with each update, as in the Q-learning of Dahm and Keller 2017, "Learning Light Transport the
// Reinforced Way".
void trainIncomingRay(PathVertex v) {
    // An untrained cell is assumed to be lit like the cell that the ray left, and not to be dark.
    float atOrigin = tableRow(guideCells, CELL_ROWS * (max(path.trainingRow, 0) / TRAINING_ROWS)).x;
    float reflected = guidedAlbedo(v.bsdf) * mix(atOrigin, cell.meanRadiance, cell.confidence);
    recordRadiance(path.trainingRow, path.trainingWeight * reflected, sampleWeight);
}

void queueScatteredRay(PathVertex v, BsdfSample scattered) {
    BsdfEval f = scaled(scattered.f, vec3(1.0 / scattered.samplingPdf));
    RayWorkItem ray = path;
    bool transmitted = hasFeature(TRANSMITS) && dot(scattered.direction, v.bsdf.frame[2]) < 0.0;
    if (transmitted && v.bsdf.eta > 0.0) ray.medium = v.front ? v.material : -1;
    if (WITH_CAUSTICS) ray.causticState = nextCausticState(f, transmitted);
    ray.seesBackdrop = stillSeesBackdrop(v.bsdf, transmitted);
    ray.throughput *= f.value;
    ray.specularThroughput = specularPartOf(f);
    bool ownBin = scattered.bin >= 0;
    float survival = pathSurvival(cell, ray.throughput, ownBin ? scattered.relativePdf : 0.0, ray.medium >= 0);
    survival = LAST_RAY_COUNTS || bouncesLeft > 1 ? min(survival, maxSurvival()) : 0.0;
    ray.throughput /= survival;
    ray.specularThroughput /= survival;
    ray.origin = offsetRayOrigin(v, scattered.direction);
    ray.direction = scattered.direction;
    ray.depth++;
    ray.pdf = f.pdf;
    ray.skyPdf = skyPdf(scattered.direction);
    if (LIGHT_TREE) ray.previousNormal = packedNormalOf(v);
    // What is seen in a mirror or through a pane trains the bin of the last wide lobe. The last ray finds no bounced
    // light, so it trains nothing, unless the limit is one bounce and there is no such light.
    bool trains = bouncesLeft > 1 || path.depth == 0;
    if (TRAINING) {
        ray.trainingRow = !trains ? -1 : ownBin ? binRow(cell, scattered.bin) : path.trainingRow;
        ray.trainingWeight = ownBin ? 1.0 : path.trainingWeight * meanOf(f.specular) / survival;
    }
    if (!(scattered.samplingPdf > 0.0 && maxOf(ray.throughput) > 0.0 && random(DIM_ROULETTE).y < survival)) return;
    if (TRAINING && ownBin) recordRay(ray.trainingRow, sampleWeight);
    enqueueRay(ray);
}

// The material of `v` must be current. An invocation that is not `live` writes nothing.
void scatter(PathVertex v, ivec2 pixel, bool live) {
    if (!live) path.throughput = vec3(0.0);
    if (SEPARATE_LOBES && live && path.depth == 0) writeFirstSurface(v);
    if (WITH_CAUSTICS) setSpecularStates(v.surface);
    cell = GUIDED ? cellOf(cellKey(v.surface.position, v.surface.geometricNormal, false)) : NO_CELL;
    skyFrame = guideFrame(skyAxis(v.surface.geometricNormal));
    skyCell = hasQueue(QUEUE_SKY) ? cellOf(cellKey(v.surface.position, skyFrame[2], true)) : NO_CELL;
    pixelImportance = pixelImportanceAt(pixel);
    skyProbability = skyRayProbability(skyCell, v.bsdf);
    if (TRAINING && live) {
        trainIncomingRay(v);
        if (cell.slot < 0 && needsCell(v.bsdf)) claim(cell.key);
        if (hasQueue(QUEUE_SKY) && skyCell.slot < 0 && needsCell(v.bsdf)) claim(skyCell.key);
    }
    BsdfSample scattered = sampleGuidedBsdf(cell, v.bsdf, random(DIM_BSDF), random(DIM_LOBE));
    // In this order fewer values stay live, which keeps a material with every lobe within a GPU's registers.
    queueScatteredRay(v, scattered);
    sampleDirectLight(v, scattered, pixel);
}

#endif
