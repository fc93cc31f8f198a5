#version 460
// Traces one queue of shadow rays, adds the light that gets through to their pixels, and trains the guide with it.

#include "path_guiding/training.glsl"
#include "path_trace/film.glsl"
#include "rays/transmittance.glsl"
#include "path_trace/debug.glsl"

UINT_TABLE(incoming);

void train(ShadowRayWorkItem ray, float visibility) {
    recordRadiance(ray.trainingRow, visibility * ray.trainingLight, sampleWeight);
    if (queue == QUEUE_SKY) {
        recordRay(ray.visibilityRow, sampleWeight);
        recordRadiance(ray.visibilityRow, visibility * ray.skyRadiance, sampleWeight);
    } else if (ray.visibilityRow >= 0) {
        recordVisibility(ray.visibilityRow, queue, visibility > 0.0);
    }
}

void main() {
    bool live;
    int slot = incomingSlot(live);
    uvec4 rows[MAX_SHADOW_ROWS];
    [[unroll]] for (int row = 0; row < MAX_SHADOW_ROWS; row++) {
        rows[row] = storesShadowRow(row) ? tableRow(incoming, shadowRowAt(queue, slot, row)) : uvec4(0u);
    }
    ShadowRayWorkItem ray = unpackShadowRay(rows);
    vec3 visibility = transmittance(ray.origin, ray.direction, max(ray.tMax, 0.0));
    debugCost(2, ray.pathIndex, ray.branch, live);
    if (TRAINING && live) train(ray, meanOf(visibility));
    if (live && maxOf(visibility) > 0.0) {
        addScatteredLight(ray.pathIndex, ray.branch, visibility * ray.radiance, visibility * ray.specularRadiance);
    }
}
