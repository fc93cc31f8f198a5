// Reads QUEUE_PATHS, and the queues that its rays are sorted into once they have been traced.
#ifndef INCOMING_RAYS_GLSL
#define INCOMING_RAYS_GLSL

#include "path_trace/path.glsl"
#include "rays/hit.glsl"

UINT_TABLE(incoming);
// A row for each `HitWorkItem`. Each queue has `capacity` of them.
UINT_TABLE(sortedHits);

// One over the number of branches that the path splits into at its hit.
float branchWeight = 1.0;

RayWorkItem incomingRay(int slot) {
    uvec4 rows[MAX_RAY_ROWS];
    [[unroll]] for (int row = 0; row < MAX_RAY_ROWS; row++) {
        rows[row] = row < RAY_ROWS ? tableRow(incoming, row * capacity + slot) : uvec4(0u);
    }
    return unpackRay(rows);
}

// Makes `path` the branch that this invocation is to follow, and returns its hit. The ray's spare branches are divided
// among the new ones.
Hit dequeueHit(out bool live) {
    HitWorkItem item = unpackHit(tableRow(sortedHits, queue * capacity + incomingSlot(live)));
    path = incomingRay(item.ray);
    if (BRANCHES > 1) {
        branchWeight = 1.0 / float(item.branches);
        path.throughput *= branchWeight;
        path.specularThroughput *= branchWeight;
        path.trainingWeight *= branchWeight;
        path.spareBranches = int((float(path.spareBranches) + 1.5) * branchWeight) - 1;
        path.branch += item.ordinal * (path.spareBranches + 1);
    }
    return Hit(item.t, item.triangle, item.instance);
}

#endif
