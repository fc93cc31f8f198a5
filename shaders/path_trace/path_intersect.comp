#version 460
// Finds the closest hit of each ray in QUEUE_PATHS.

#include "path_trace/incoming_rays.glsl"
#include "path_trace/next_hit.glsl"
#include "path_trace/debug.glsl"

// A `HitWorkItem` for each ray.
layout(std430) writeonly buffer Hits { uvec4 words[]; } hits;

void main() {
    bool live;
    int slot = incomingSlot(live);
    path = incomingRay(slot);
    startPixelSample();
    Hit hit = nextHit(path.depth == 0, false);
    debugCost(1, path.pathIndex, path.branch, live);
    if (live) hits.words[slot] = packHit(HitWorkItem(slot, 0, 1, hit.t, hit.triangle, hit.instance));
}
