#version 460
// Sorts the traced rays into queues by what they found, so that each kernel that follows has only the code for its own
// kind. A path that splits is queued once for each branch.

#include "path_trace/caustics.glsl"
#include "path_trace/incoming_rays.glsl"
#include "path_trace/queues.glsl"
#include "path_trace/roulette.glsl"

UINT_TABLE(hits);
layout(std430) writeonly buffer Sorted { uvec4 words[]; } sorted;

// A bit for each of the three queues of materials that the scene has any for.
VARIANT(uint, MATERIAL_QUEUES) = 0u;

void enqueueHit(int found, HitWorkItem item) { sorted.words[found * capacity + append(found)] = packHit(item); }

void main() {
    bool live;
    HitWorkItem item = unpackHit(tableRow(hits, incomingSlot(live)));
    path = incomingRay(item.ray);
    ivec2 pixel = startPixelSample();
    bool escaped = item.triangle < 0;
    Triangle triangle = triangleAt(max(item.instance, 0), max(item.triangle, 0));
    vec3 position = escaped ? path.origin : path.origin + path.direction * item.t;
    bool scatters = live && !escaped && !materialHas(UNLIT) && (bouncesLeft > 0 || hasQueue(QUEUE_CACHE));
    bool gathers = mayHaveCaustic(position);
    vec3 normal = unitNormalOf(triangle, -path.direction);
    int branches = splittingFactor(pixel, position, faceforward(normal, path.direction, normal));
    // As `device_scene/shading.rs` tells them apart.
    int material = materialHas(LAYERED_LOBES) ? FOUND_LAYERED : materialHas(SPECULAR) ? FOUND_GLOSSY : FOUND_MATTE;

    if (live && (escaped || materialHas(EMISSION | UNLIT))) enqueueHit(FOUND_LIGHT, item);
    if (scatters && gathers) enqueueHit(FOUND_CAUSTIC, item);
    item.branches = branches;
    if (!scatters) return;
    do {
        [[unroll]] for (int found = FOUND_MATTE; found <= FOUND_LAYERED; found++) {
            if ((MATERIAL_QUEUES >> found & 1u) != 0u && material == found) enqueueHit(found, item);
        }
    } while (BRANCHES > 1 && ++item.ordinal < branches);
}
