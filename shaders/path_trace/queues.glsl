// Appends to the queues that later kernels read.
#ifndef QUEUES_GLSL
#define QUEUES_GLSL

#extension GL_KHR_shader_subgroup_ballot : require

#include "path_trace/wavefront.glsl"

// Four words for each queue, laid out as `incomingCounts` is.
layout(std430) buffer Counts { uint words[]; } counts;

// Reserves a slot in a queue, which must be the same for all invocations that make this call. One of a subgroup
// reserves for all, which spares the counter and keeps neighbouring rays together.
int append(int queue) {
    uvec4 callers = subgroupBallot(true);
    uint rank = subgroupBallotExclusiveBitCount(callers), count = subgroupBallotBitCount(callers), first = 0u;
    if (rank == 0u) {
        first = atomicAdd(counts.words[4 * queue + 3], count);
        // A subgroup is no larger than a work group, so it can begin at most one.
        bool beginsGroup = (-first & gl_WorkGroupSize.x - 1u) < count;
        if (beginsGroup) atomicAdd(counts.words[4 * queue], 1u);
    }
    return int(subgroupBroadcastFirst(first) + rank);
}

#endif
