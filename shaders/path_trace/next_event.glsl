// Next-event estimation: queues shadow rays from a path's vertex toward each kind of light, weighted by multiple
// importance sampling (Veach and Guibas 1995). The MIS weights use the BSDF's PDF even where path guiding sampled the
// direction, which is unbiased since both techniques use the same weights.
#ifndef NEXT_EVENT_GLSL
#define NEXT_EVENT_GLSL

#include "path_guiding/guided_bsdf.glsl"
#include "path_trace/backdrop.glsl"
#include "path_trace/caustics.glsl"
#include "path_trace/lamp_sampling.glsl"
#include "path_trace/light_pdfs.glsl"
#include "path_trace/path_vertex.glsl"
#include "path_trace/queues.glsl"
#include "path_trace/roulette.glsl"

uniform utexture2D reservoirs;
layout(std430) writeonly buffer ShadowRays { uvec4 words[]; } shadowRays;

// The guiding cells at the current vertex, of scattered light and of the sky. The second has a frame of its own, and
// is sampled only with some probability.
GuidingCell cell, skyCell;
mat3 skyFrame;
float skyProbability;

// A light sample's unshadowed contribution: f cos θ L w_MIS / pdf. `otherPdf` is that of a third technique, or 0.
BsdfEval lightContribution(PathVertex v, LightSample light, float otherPdf) {
    BsdfEval f = evaluateBsdf(v.bsdf, light.direction);
    float weight = powerHeuristic(light.pdf, length(vec2(f.pdf, otherPdf))) / light.pdf;
    return scaled(f, light.radiance * (light.pdf > 0.0 ? weight : 1.0));
}

// `visibilityRow` and `skyRadiance` are as `ShadowRayWorkItem` has them.
void queueShadowRay(int queue, PathVertex v, LightSample light, BsdfEval f, int visibilityRow, float skyRadiance) {
    // A light that casts no shadow casts no caustic either.
    int state = dot(light.direction, v.bsdf.frame[2]) < 0.0 ? specularStates.y : specularStates.x;
    if (WITH_CAUSTICS && light.distance != 0.0 && hasGathered(state, queue)) f = withoutSpecular(f);
    vec3 radiance = f.value * path.throughput;
    float survival = shadowSurvival(cell, queue, radiance), scale = clampScale(radiance, path.depth + 1) / survival;
    uvec4 rows[MAX_SHADOW_ROWS] = packShadowRay(ShadowRayWorkItem(path.pathIndex, path.branch,
        offsetRayOrigin(v, light.direction), light.direction, light.distance, radiance * scale,
        specularPartOf(f) * scale, path.trainingRow, path.trainingWeight * meanOf(f.value) / survival, visibilityRow,
        skyRadiance));
    if (!(maxOf(radiance) > 0.0) || random(DIM_ROULETTE).x >= survival) return;
    int slot = append(queue);
    [[unroll]] for (int row = 0; row < MAX_SHADOW_ROWS; row++) {
        if (storesShadowRow(row)) shadowRays.words[shadowRowAt(queue, slot, row)] = rows[row];
    }
}

void queueShadowRay(int queue, PathVertex v, LightSample light, BsdfEval f) {
    queueShadowRay(queue, v, light, f, firstTrainingRow(cell), 0.0);
}

// Samples the sun or lamp `index`. These are not in the BVH, so the BSDF sample is intersected with the light here, as
// the second technique of MIS. One of the two samples gets the shadow ray, chosen by its contribution. `weight` is one
// over the probability of having chosen the light.
void sampleAnalyticLight(bool sun, PathVertex v, int index, float weight, BsdfSample scattered) {
    vec3 position = v.surface.position;
    Light light = lightAt(index);
    vec3 toLight = sampleDirection(light, sun, position, random(sun ? DIM_SUN : DIM_LAMP));
    LightSample chosen = evaluateLight(light, sun, position, toLight);
    BsdfEval f = lightContribution(v, chosen, 0.0);
    if (hasLightFeature(sun ? SIZED_SUNS : SIZED_LAMPS | AREAS) && chosen.pdf > 0.0 && scattered.samplingPdf > 0.0) {
        LightSample alongBsdf = evaluateLight(light, sun, position, scattered.direction);
        float misWeight = powerHeuristic(scattered.f.pdf, alongBsdf.pdf);
        BsdfEval g = scaled(scattered.f, alongBsdf.radiance * misWeight / scattered.samplingPdf);
        float byLight = maxOf(f.value), byBsdf = maxOf(g.value);
        bool swaps = random(DIM_LIGHT).y * (byLight + byBsdf) < byBsdf;
        weight *= (byLight + byBsdf) / max(swaps ? byBsdf : byLight, MIN_FLOAT);
        if (swaps) {
            chosen = alongBsdf;
            f = g;
        }
    }
    if (path.depth > 0 && isSpecularLeftOut(v, chosen)) f = withoutSpecular(f);
    chosen.distance = shadowRayLength(light, chosen);
    queueShadowRay(sun ? QUEUE_SUNS : QUEUE_LAMPS, v, chosen, scaled(f, vec3(weight)));
}

bool isTwoSided() { return hasFeature(TRANSMITS | COAT); }

uint packedNormalOf(PathVertex v) { return packNormal(v.bsdf.frame[2], isTwoSided()); }

// Chooses one of the suns, or one of the lamps, without the light tree.
void sampleSunsOrLamps(bool sun, PathVertex v, BsdfSample scattered) {
    int first = sun ? 0 : lightCounts.suns, end = sun ? lightCounts.suns : lightCounts.total;
    float weight;
    int index = pickLight(first, end, sun, v.surface.position, v.bsdf.frame[2], isTwoSided(),
        random(DIM_LIGHT).x, weight);
    sampleAnalyticLight(sun, v, index, weight, scattered);
}

void sampleByLightTree(PathVertex v, vec3 origin, BsdfSample scattered) {
    SampledLight chosen = sampleLightTree(origin, packedNormalOf(v), random(DIM_LIGHT).x);
    if (!(chosen.pmf > 0.0)) return;
    if (hasQueue(QUEUE_LAMPS) && chosen.isLamp) {
        sampleAnalyticLight(false, v, lightCounts.suns + chosen.index, 1.0 / chosen.pmf, scattered);
    }
    if (hasQueue(QUEUE_EMITTERS) && !chosen.isLamp) {
        LightSample light = sampleTriangle(origin, emitterAt(chosen.index), chosen.pmf, random(DIM_EMITTER));
        queueShadowRay(QUEUE_EMITTERS, v, light, lightContribution(v, light, 0.0));
    }
}

void sampleEmittersByPower(PathVertex v, vec3 origin, ivec2 pixel) {
    Reservoir r = unpackReservoir(texelFetch(reservoirs, pixel, 0));
    bool resampled = RESAMPLED && path.depth == 0;
    LightSample light = samplePointOnEmitter(origin, resampled ? r.emitter : pickEmitter(random(DIM_LIGHT).x),
        resampled ? r.u : random(DIM_EMITTER));
    if (resampled) {
        light.pdf *= RESAMPLED_PDF_SCALE;
        light.radiance *= RESAMPLED_PDF_SCALE * r.weight;
    }
    queueShadowRay(QUEUE_EMITTERS, v, light, lightContribution(v, light, 0.0));
}

// The PDF of `sampleSky`.
float skyPdf(vec3 direction) {
    vec3 local = direction * skyFrame;
    float pdf = guideRelativePdf(skyCell, guideSquare(local)) * max(local.z, 0.0) / PI;
    return hasQueue(QUEUE_SKY) ? skyProbability * pdf : 0.0;
}

// The environment lights nothing where the path would see the backdrop in its place.
BsdfEval environmentContribution(PathVertex v, LightSample light, float otherPdf) {
    bool transmitted = dot(light.direction, v.bsdf.frame[2]) < 0.0;
    bool onBackdrop = hitsBackdrop(light.direction) && stillSeesBackdrop(v.bsdf, transmitted);
    return scaled(lightContribution(v, light, otherPdf), vec3(!onBackdrop));
}

// Samples the environment by its brightness, which finds its highlights.
void sampleHighlights(PathVertex v) {
    LightSample light = sampleEnvironment(random(DIM_ENVIRONMENT));
    queueShadowRay(QUEUE_ENVIRONMENT, v, light, environmentContribution(v, light, skyPdf(light.direction)));
}

// Samples the environment by how much of it has reached this cell from each direction, which finds the openings.
void sampleSky(PathVertex v) {
    float relativePdf;
    ivec2 square;
    vec3 local = sampleCosine(sampleGuide(skyCell, random(DIM_SKY), relativePdf, square));
    vec3 direction = skyFrame * local;
    float pdf = relativePdf * local.z / PI, otherPdf = highlightPdf(direction);
    LightSample light = LightSample(direction, FAR, environmentRadiance(direction), skyProbability * pdf);
    bool taken = random(DIM_ROULETTE).x < skyProbability;
    BsdfEval f = environmentContribution(v, light, otherPdf);
    queueShadowRay(QUEUE_SKY, v, light, taken ? f : BsdfEval(vec3(0.0), vec3(0.0), 0.0), binRow(skyCell, binOf(square)),
        meanOf(light.radiance) * powerHeuristic(pdf, otherPdf));
}

void sampleDirectLight(PathVertex v, BsdfSample scattered, ivec2 pixel) {
    vec3 origin = v.surface.position + v.surface.geometricNormal * v.offset;
    if (hasQueue(QUEUE_SKY)) sampleSky(v);
    if (hasQueue(QUEUE_ENVIRONMENT)) sampleHighlights(v);
    if (hasQueue(QUEUE_SUNS)) sampleSunsOrLamps(true, v, scattered);
    if (LIGHT_TREE) sampleByLightTree(v, origin, scattered);
    if (!LIGHT_TREE && hasQueue(QUEUE_LAMPS)) sampleSunsOrLamps(false, v, scattered);
    if (!LIGHT_TREE && hasQueue(QUEUE_EMITTERS)) sampleEmittersByPower(v, origin, pixel);
}

#endif
