#version 460
// Traces one queue of shadow rays, adds the light that gets through to their pixels, and trains the guide with it.

#include "path_guiding/training.glsl"
#include "path_trace/film.glsl"
#include "path_trace/retries.glsl"
#include "rays/transmittance.glsl"

UINT_TABLE(incoming);

// The light has no noise, so it joins what is emitted, which the denoiser does not blur.
VARIANT(bool, UNFILTERED) = false;

void train(ShadowRayWorkItem ray, float visibility) {
    recordRadiance(ray.trainingRow, visibility * ray.trainingLight, sampleWeight);
    if (queue == QUEUE_SKY) {
        recordRay(ray.visibilityRow, sampleWeight);
        recordRadiance(ray.visibilityRow, visibility * ray.skyRadiance, sampleWeight);
    } else if (ray.visibilityRow >= 0) {
        recordVisibility(ray.visibilityRow, queue, visibility > 0.0);
    }
}

bool mayLetLightThrough(Hit hit) {
    triangleAt(max(hit.instance, 0), max(hit.triangle, 0));
    bool hasAlpha = materialHas(clearFeatures(TO_LIGHTS) & ~(TRAVERSAL_TESTS_MASKS ? MASK : 0u));
    return hit.triangle >= 0 && (hasAlpha || hasFeature(COINCIDENT_BACK_FACE) && currentIsBacked);
}

void main() {
    bool live;
    int slot = slotToTrace(live);
    uvec4 rows[MAX_SHADOW_ROWS];
    [[unroll]] for (int row = 0; row < MAX_SHADOW_ROWS; row++) {
        rows[row] = storesShadowRow(row) ? tableRow(incoming, shadowRowAt(queue, slot, row)) : uvec4(0u);
    }
    ShadowRayWorkItem ray = unpackShadowRay(rows);
    vec3 visibility;
    if (RETRYING) {
        visibility = transmittance(ray.origin, ray.direction, max(ray.tMax, 0.0), TO_LIGHTS, false);
    } else {
        Hit hit = traverse(ray.origin, ray.direction, NO_PREVIOUS_HIT, max(ray.tMax, 0.0), true, false);
        visibility = vec3(hit.triangle < 0);
        bool again = hasFeature(clearFeatures(TO_LIGHTS)) && mayLetLightThrough(hit);
        if (live && again) retry(slot);
        live = live && !again;
    }
    if (TRAINING && live) train(ray, meanOf(visibility));
    if (UNFILTERED && live && maxOf(visibility) > 0.0) {
        addEmittedLight(ray.pathIndex, ray.branch, vec4(visibility * ray.radiance, 1.0), 1.0);
    } else if (live && maxOf(visibility) > 0.0) {
        addScatteredLight(ray.pathIndex, ray.branch, visibility * ray.radiance, visibility * ray.specularRadiance);
    }
}
