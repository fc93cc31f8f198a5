// Final gathering at a point, with any kind of ray: one scattered ray, and next-event estimation for each kind of
// light. The includer defines a light sample's visibility. `index` is that of its light, if it is a sun or a lamp:
//     vec3 lightVisibility(int queue, int index, LightSample lightSample);
#ifndef GI_GATHERING_GLSL
#define GI_GATHERING_GLSL

#include "gi/point.glsl"
#include "gi/sequence.glsl"
#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "path_trace/lamp_sampling.glsl"

vec3 lightVisibility(int queue, int index, LightSample lightSample);

// A gradient divides by the cosine, and is kept finite near the horizon at the cost of an eighth of its strength.
const float MIN_COSINE = 0.25;

GatherPoint point;
vec4 light = vec4(0.0), lamps = vec4(0.0);
// What `RESULT_GRADIENT` holds, which depends on whether the point is a cell's.
vec3 gradient = vec3(0.0);
bool isCell = false;
// How near the scattered ray's hit is, from 1 at the point to 0 at `OCCLUSION_REACH` of the view's height.
float nearness = 0.0;
const float OCCLUSION_REACH = 0.1;

// `radiance` is already weighted by the cosine.
void addRadiance(vec3 radiance, vec3 direction) {
    float cosine = dot(direction, point.normal);
    light.rgb += radiance;
    // The rotational gradient of Ward and Heckbert 1992, "Irradiance Gradients".
    vec3 rotational = (direction - point.normal * cosine) / max(cosine, MIN_COSINE);
    gradient += luminance(radiance) * (isCell ? direction : rotational);
}

// Each kind of light has its queue's number as its `use`, and the scattered ray that of the paths.
vec3 randomFor(int use) { return sampleSequence(point.seed, point.sampleIndex, use); }

vec3 sampleScatter() { return samplingFrame(point.normal) * sampleCosine(randomFor(QUEUE_PATHS).xy); }

// Adds the environment's light for a scattered ray that has missed, with this `throughput`.
void addEnvironment(vec3 throughput, vec3 direction) {
    float pdf = dot(direction, point.normal) / PI;
    float weight = hasQueue(QUEUE_ENVIRONMENT) ? powerHeuristic(pdf, environmentPdf(direction)) : 1.0;
    addRadiance(throughput * environmentRadiance(direction) * weight, direction);
}

// A direction toward a sun or a lamp. Its radiance is already divided by its pdf.
LightSample sampleLight(bool sun, float pick, vec2 u, out int index) {
    int first = sun ? 0 : lightCounts.suns, end = sun ? lightCounts.suns : lightCounts.total;
    float weight;
    index = pickLight(first, end, sun, point.position, point.normal, false, pick, weight);
    Light chosen = lightAt(index);
    vec3 direction = sampleDirection(chosen, sun, point.position, u);
    LightSample lightSample = evaluateLight(chosen, sun, point.position, direction);
    // Stopping a thousandth short avoids hitting an area light's own mesh.
    float distance = chosen.firstShadowMap < 0 ? 0.0 : lightSample.distance * 0.999;
    if (lightSample.pdf > 0.0) weight /= lightSample.pdf;
    return LightSample(lightSample.direction, distance, lightSample.radiance * weight, 0.0);
}

void sampleDirect(int queue, uint purpose, bool hitsEmitters) {
    vec3 u = randomFor(queue);
    LightSample lightSample;
    int index = 0;
    bool isEmitter = hasQueue(QUEUE_EMITTERS) && queue == QUEUE_EMITTERS;
    if (hasQueue(QUEUE_ENVIRONMENT) && queue == QUEUE_ENVIRONMENT) lightSample = sampleEnvironment(u.xy);
    else if (isEmitter) lightSample = sampleEmitter(point.position, u.z, u.xy);
    else lightSample = sampleLight(queue == QUEUE_SUNS, u.z, u.xy, index);
    float scatterPdf = dot(lightSample.direction, point.normal) / PI;
    float otherPdf = isEmitter && !hitsEmitters ? 0.0 : scatterPdf;
    vec3 radiance = lightSample.radiance * scatterPdf;
    if (lightSample.pdf > 0.0) radiance *= powerHeuristic(lightSample.pdf, otherPdf) / lightSample.pdf;
    if (!(maxOf(radiance) > 0.0)) return;
    vec3 shadowed = radiance * lightVisibility(queue, index, lightSample);
    if (purpose == GATHER_PIXELS && queue == QUEUE_LAMPS) {
        lamps = vec4(radiance, maxOf(shadowed) / maxOf(radiance));
    } else {
        addRadiance(shadowed, lightSample.direction);
        if (queue <= QUEUE_LAMPS) lamps.rgb += shadowed;
        if (queue == QUEUE_SUNS) lamps.w = luminance(shadowed);
    }
}

// `hitsEmitters` says whether the scattered ray collects emission too, in which case the two are combined by MIS.
void sampleLights(uint purpose, bool hitsEmitters) {
    // The lighting pass gives a pixel its sunlight.
    bool hasLamps = lightCounts.total > lightCounts.suns;
    int first = purpose == GATHER_CELLS ? QUEUE_SUNS : hasLamps ? QUEUE_LAMPS : QUEUE_ENVIRONMENT;
    [[dont_unroll]] for (int queue = first; queue <= QUEUE_EMITTERS; queue++) {
        if (hasQueue(queue)) sampleDirect(queue, purpose, hitsEmitters);
    }
}

vec4 resultRow(int row) {
    if (row == RESULT_LIGHT) return vec4(clampToHalf(light.rgb), light.w);
    if (row == RESULT_LAMPS) return vec4(clampToHalf(lamps.rgb), clampToHalf(lamps.www).x);
    vec3 finite = mix(vec3(0.0), gradient, lessThan(abs(gradient), vec3(HALF_MAX)));
    return vec4(finite, isCell ? clampToHalf(lamps.www).x : nearness);
}

#endif
