#version 460
// Casts reflection rays through the BVH. A hit is lit by the light cache, and under a narrow lobe by a shadow ray too.
// The environment's highlights and the emitters are also sampled directly, and combined by MIS.

#include "gi/bounce.glsl"
#include "gi/lookup.glsl"
#include "mirrors/direct_light.glsl"
#include "mirrors/specular_chain.glsl"
#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "reflections/kernel.glsl"

// One for each texel of the grid of indirect light.
layout(std430) writeonly buffer Visits { uvec4 words[]; } visits;

// Under a wider lobe, the cache's own blurred direct light cannot be told from a sharp shadow.
const float MAX_SHADOWED_ROUGHNESS = 0.35;

// The cached light at the end of a chain. Of each square of `visitStride` texels, one in turn asks for updates.
vec3 cachedLight(LobeSample ray, SpecularChain chain, int layer, uint random) {
    ivec2 square = ray.texel / visitStride, within = ray.texel % visitStride;
    int inTurn = int(roundIndex % uint(visitStride * visitStride));
    bool requests = ray.index == 0 && within.x + visitStride * within.y == inTurn;
    CacheQuery visit;
    int slot;
    CacheLookup lookup = CacheLookup(FINE, layer, float(surfaceLobe.roughness < POLISHED_ROUGHNESS), requests);
    vec4 cached = queryCache(chain.origin, chain.surface.geometricNormal, random, lookup, visit, slot);
    int index = square.x + square.y * visitGrid.x;
    if (requests) visits.words[2 * index] = visitRow(visit, 0);
    if (requests) visits.words[2 * index + 1] = visitRow(visit, 1);
    vec3 total = CACHED_BOUNCES > 0u ? imageLoad(cacheCells, slotAt(max(slot, 0), CELL_LIGHT)).rgb : vec3(0.0);
    return max(cached.rgb - total * (1.0 - withinLimit(meanDepth(total, slot))), 0.0);
}

bool samplesLights() { return surfaceLobe.roughness > MIRROR_ROUGHNESS; }

void sampleLights(LobeSample ray) {
    int first = hasQueue(QUEUE_ENVIRONMENT) ? QUEUE_ENVIRONMENT : QUEUE_EMITTERS;
    int last = hasQueue(QUEUE_EMITTERS) ? QUEUE_EMITTERS : QUEUE_ENVIRONMENT;
    [[dont_unroll]] for (int queue = first; first <= last && samplesLights() && queue <= last; queue++) {
        vec3 u = randomFor(ray, queue);
        bool isEmitter = hasQueue(QUEUE_EMITTERS) && (!hasQueue(QUEUE_ENVIRONMENT) || queue == QUEUE_EMITTERS);
        LightSample light = isEmitter ? sampleEmitter(surfaceLobe.origin, u.z, u.xy) : sampleEnvironment(u.xy);
        LobeSample along = toward(ray, light.direction);
        float weight = along.weight * along.pdf * powerHeuristic(light.pdf, along.pdf) / max(light.pdf, 1e-20);
        if (!(weight * maxOf(light.radiance) > 0.0) || dot(light.direction, surfaceLobe.faceNormal) <= 0.0) continue;
        vec3 visibility = transmittance(surfaceLobe.origin, light.direction, max(light.distance, 0.0));
        if (isEmitter) reflected += weight * light.radiance * visibility;
        else addEnvironmentLight(weight * light.radiance, visibility);
    }
}

float traceReflection(LobeSample ray) {
    // A ray stands for about an eighth of its lobe's width, once the filters have averaged it with others.
    float spread = pixelWidth(1.0) * view.perspective + alphaOf(surfaceLobe.roughness) / 8.0;
    RayCone cone = RayCone(pixelWidth(dot(surfaceLobe.origin - view.eye, view.forward)), spread);
    uint random = hash(texelSeed(ray.texel, seed) + hash(roundIndex * uint(lobeGrid.rays) + uint(ray.index)));
    SpecularChain chain = followSpecular(surfaceLobe.origin, ray.direction, cone, false, random);

    // Shadow rays go straight through glass, but find nothing that is seen in a mirror.
    bool alsoSampled = samplesLights() && !chain.reflected;
    bool samplesSky = hasQueue(QUEUE_ENVIRONMENT) && samplesLights();
    float skyWeight = ray.weight * (samplesSky ? powerHeuristic(ray.pdf, environmentPdf(ray.direction)) : 1.0);
    bool seesSky = chain.escaped && !chain.reflected;
    addEnvironmentLight(skyWeight * environmentRadiance(ray.direction), seesSky ? chain.throughput : vec3(0.0));
    if (chain.escaped && !seesSky) reflected += ray.weight * chain.throughput * environmentRadiance(chain.direction);
    if (!chain.escaped) {
        float lightPdf = emitterPdf(chain.distance, dot(chain.direction, chain.surface.geometricNormal));
        float emitterWeight = hasQueue(QUEUE_EMITTERS) && alsoSampled ? powerHeuristic(ray.pdf, lightPdf) : 1.0;
        vec3 radiance = emittedLight(chain.surface) * (materialHas(UNLIT) ? 1.0 : emitterWeight);
        Bsdf b = bsdfAtEnd(chain);
        bool shadowed = surfaceLobe.roughness < MAX_SHADOWED_ROUGHNESS;
        radiance += albedoOf(b) * cachedLight(ray, chain, shadowed ? CELL_INDIRECT : CELL_LIGHT, random);
        radiance += directLight(chain, b, shadowed ? 1 : 0, randomFor(ray, QUEUE_LAMPS));
        reflected += ray.weight * chain.throughput * radiance;
    }
    sampleLights(ray);
    return chain.escaped ? FAR : chain.distance;
}
