#version 460
// Finds the closest hit of each ray in QUEUE_PATHS.

#include "path_trace/incoming_rays.glsl"
#include "path_trace/next_hit.glsl"
#include "path_trace/retries.glsl"

// A `HitWorkItem` for each ray.
layout(std430) writeonly buffer Hits { uvec4 words[]; } hits;

// Whether `nextHit` might pass through this hit.
bool maySeeThrough(Hit hit) {
    int instance = max(hit.instance, 0), triangle = max(hit.triangle, 0);
    triangleAt(instance, triangle);
    bool hasAlpha = materialHas(TRAVERSAL_TESTS_MASKS ? BLEND : MASK | BLEND);
    bool hidesBack = path.depth == 0 && materialHas(ONE_SIDED) || hasFeature(COINCIDENT_BACK_FACE) && currentIsBacked;
    // A CPU loads for every lane. Those that need no corners load the first triangle's, which stay in its cache.
    bool isBack = dot(triangleAt(hidesBack ? instance : 0, hidesBack ? triangle : 0).normal, path.direction) >= 0.0;
    return hit.triangle >= 0 && (hasAlpha || hidesBack && isBack);
}

void main() {
    bool live;
    int slot = slotToTrace(live);
    path = incomingRay(slot);
    startPixelSample();
    Hit hit = RETRYING ? nextHit(path.depth == 0, false)
        : traverse(path.origin, path.direction, NO_PREVIOUS_HIT, FAR, false, false);
    bool again = !RETRYING && hasFeature(SEE_THROUGH) && maySeeThrough(hit);
    if (live && again) retry(slot);
    if (live) hits.words[slot] = packHit(HitWorkItem(slot, 0, 1, hit.t, hit.triangle, hit.instance));
}
