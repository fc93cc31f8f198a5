#version 460
// Begins a step: decides how many new paths replace those that have ended, and empties the queues that the step fills.
// Novák et al. 2010, "Path Regeneration for Interactive Path Tracing".

#include "path_guiding/statistics.glsl"
#include "path_trace/wavefront.glsl"

// Row 0 is the dispatch of `path_generate.comp`, with its first group in w. Row 1 has how many of the wave's groups
// have been started, and a word that is zero once the wave has finished.
layout(std430) buffer Refill { uvec4 words[]; } refill;
layout(std430) writeonly buffer Counts { uvec4 words[]; } counts;
layout(std430) writeonly buffer HitCounts { uvec4 words[]; } hitCounts;
layout(std430) writeonly buffer RetryCounts { uvec4 words[]; } retryCounts;
layout(std430) buffer GuideSums { uvec2 words[]; } guideSums;

// Adds the scattered and shadow rays of the last step to the guide's measure of cost.
void countRays() {
    uint cost = 0u;
    [[unroll]] for (int kind = QUEUE_PATHS; kind < QUEUE_CACHE; kind++) {
        cost += tableRow(incomingCounts, kind).w * (kind == QUEUE_PATHS ? BOUNCE_COST : SHADOW_RAY_COST);
    }
    uvec2 sum = guideSums.words[COST_SUM];
    guideSums.words[COST_SUM] = uvec2(sum.x + cost, sum.y + uint(sum.x + cost < cost));
}

void main() {
    int index = int(gl_LocalInvocationID.x);
    if (index <= QUEUE_CACHE) counts.words[index] = retryCounts.words[index] = uvec4(0, 1, 1, 0);
    if (index <= FOUND_LAYERED) hitCounts.words[index] = uvec4(0, 1, 1, 0);
    if (index > 0) return;
    // Every ray may yet split into all its branches, and no queue must overflow then.
    int alive = int(tableRow(incomingCounts, QUEUE_PATHS).w), started = int(refill.words[1].x);
    int starting = clamp((capacity / BRANCHES - alive) / PATHS_PER_TILE, 0, groups - started);
    refill.words[0] = uvec4(starting, 1, 1, started);
    refill.words[1] = uvec4(started + starting, alive + starting, 0, 0);
    if (TRAINING) countRays();
}
