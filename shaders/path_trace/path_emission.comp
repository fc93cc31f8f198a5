#version 460
// Adds the light that rays have found by themselves: an emissive surface's, or the environment's. Next-event estimation
// could have found the same, so it is weighted by MIS.

#include "path_guiding/training.glsl"
#include "path_trace/backdrop.glsl"
#include "path_trace/caustics.glsl"
#include "path_trace/film.glsl"
#include "path_trace/incoming_rays.glsl"
#include "path_trace/light_pdfs.glsl"
#include "path_trace/path_vertex.glsl"

vec3 emittedAt(Hit hit) {
    PathVertex v = vertexAt(hit);
    vec3 unlit = v.surface.baseColor * view.preExposure, emitted = v.surface.emission * v.bsdf.coatTransmittance;
    float weight = hasQueue(QUEUE_EMITTERS) ? powerHeuristic(path.pdf, emitterPdfAt(hit)) : 1.0;
    if (hasGathered(path.causticState, QUEUE_EMITTERS)) weight = 0.0;
    return materialHas(UNLIT) ? unlit : emitted * (path.depth == 0 ? 1.0 : weight);
}

// The environment's light along a ray that has scattered.
vec3 escapedRadiance() {
    float weight = powerHeuristic(path.pdf, length(vec2(highlightPdf(path.direction), path.skyPdf)));
    return environmentRadiance(path.direction) * (hasGathered(path.causticState, QUEUE_ENVIRONMENT) ? 0.0 : weight);
}

void main() {
    bool live;
    Hit hit = dequeueHit(live);
    bool escaped = hit.triangle < 0;
    // An escaped ray has crossed no medium that would absorb.
    if (escaped) path.medium = -1;
    vec3 emitted = hasFeature(EMISSION | UNLIT) ? emittedAt(Hit(hit.t, max(hit.triangle, 0), max(hit.instance, 0)))
        : vec3(0.0);
    bool throughGlass = hasFeature(TRANSMISSION) && path.seesBackdrop;
    vec3 groundShadow = throughGlass ? groundShade(path.origin, path.direction) : vec3(1.0);
    vec3 radiance = escaped ? escapedRadiance() * groundShadow : emitted;
    vec4 seen = escaped ? background(path.origin, path.direction) : vec4(emitted, 1.0);
    if (!live) return;

    if (path.depth == 0) {
        addEmittedLight(path.pathIndex, path.branch, seen, path.throughput.r);
    } else if (escaped && throughGlass && hitsBackdrop(path.direction)) {
        vec4 backdrop = backdropThrough(path.throughput * groundShadow);
        addScatteredLight(path.pathIndex, path.branch, backdrop.rgb, backdrop.rgb);
        addToRow(firstRowOf(path.pathIndex, path.branch) + ALPHA_LAYER, vec4(0.0, 0.0, 0.0, backdrop.a));
    } else if (maxOf(radiance) > 0.0) {
        if (TRAINING) recordRadiance(path.trainingRow, meanOf(radiance) * path.trainingWeight, sampleWeight);
        radiance *= clampScale(radiance * path.throughput, path.depth);
        addScatteredLight(path.pathIndex, path.branch, radiance * path.throughput, radiance * path.specularThroughput);
    }
}
