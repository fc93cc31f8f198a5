#version 460
// Lists the cells that have been read since their last update, and evicts those that have long been unused.

#include "gi/cache.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

// The indirect dispatch in the first three words, the list's length in the fourth, and its cells' visits in the fifth.
layout(std430) buffer RequestCounts { uint words[]; } requestCounts;
layout(std430) writeonly buffer Requests { uint words[]; } requests;

layout(push_constant) uniform CollectConstants {
    float oldest;   // an unused cell that was last updated before this frame is evicted
    uint clears;    // 1 frees every slot, whatever it holds
};

void main() {
    int slot = int(gl_GlobalInvocationID.x);
    if (clears == 0u) {
        if (imageLoad(cacheKeys, slotAt(slot, KEY)).x == 0u) return;
        uint visits = imageLoad(cacheKeys, slotAt(slot, VISITS)).x;
        if (visits != 0u) {
            atomicAdd(requestCounts.words[4], visits);
            uint index = atomicAdd(requestCounts.words[3], 1u);
            if (index % gl_WorkGroupSize.x == 0u) atomicAdd(requestCounts.words[0], 1u);
            requests.words[index] = uint(slot);
            return;
        }
        if (float(imageLoad(cacheKeys, slotAt(slot, UPDATED)).x) >= oldest) return;
    }
    [[dont_unroll]] for (int layer = 0; layer < CACHE_LAYERS; layer++) {
        imageStore(cacheKeys, slotAt(slot, layer), uvec4(0u));
        imageStore(cacheCells, slotAt(slot, layer), vec4(0.0));
    }
}
