#version 460
// Blends each cell's new samples into its running mean. Each round adds a bounce.

#include "gi/cache.glsl"
#include "gi/point.glsl"
#include "lib/tables.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

UINT_TABLE(points);
UINT_TABLE(pointCounts);
FLOAT_TABLE(results);

layout(push_constant) uniform UpdateConstants {
    float now;       // in frames
    float changed;   // the frame in which the scene last changed
    float maxUpdates;   // caps the history's length
};

int slotOf(int index) { return unpackPoint(uvec4(0u), tableRow(points, 2 * index + 1)).slot; }

void main() {
    int first = int(gl_GlobalInvocationID.x), count = int(tableRow(pointCounts, 0).w);
    // A cell's points are contiguous, and the first one's invocation sums them all.
    if (first >= count || first > 0 && slotOf(first - 1) == slotOf(first)) return;
    int slot = slotOf(first);
    vec4 history = imageLoad(cacheCells, slotAt(slot, CELL_LIGHT));
    vec4 indirect = imageLoad(cacheCells, slotAt(slot, CELL_INDIRECT));
    float updated = float(imageLoad(cacheKeys, slotAt(slot, UPDATED)).x);
    vec3 sum = vec3(0.0), directSum = vec3(0.0), depthSum = vec3(0.0);
    vec4 directionSum = vec4(0.0);
    float rays = 0.0;
    for (int index = first; index < count && slotOf(index) == slot; index++, rays++) {
        vec4 result = tableRow(results, RESULT_ROWS * index + RESULT_LIGHT);
        // A cell that has no light yet is taken to be lit like this one. As black, it would absorb at every bounce.
        sum += result.rgb + result.w * indirect.rgb;
        directSum += tableRow(results, RESULT_ROWS * index + RESULT_LAMPS).rgb;
        if (CACHED_BOUNCES > 0u) depthSum += tableRow(results, RESULT_ROWS * index + RESULT_DEPTH).rgb;
        directionSum += tableRow(results, RESULT_ROWS * index + RESULT_GRADIENT);
    }
    // Early updates saw fewer bounces, so history counts for a quarter of its length, and fades with the fourth power
    // of time. History from before a change is also divided by its age.
    float updates = min(0.25 * history.w, maxUpdates);
    if (updated < changed) updates /= max(now - updated, 1.0);
    // An update counts by its rays.
    float allRays = indirect.w * updates / (updates + 1.0) + rays, weight = rays / allRays;
    imageStore(cacheCells, slotAt(slot, CELL_LIGHT), vec4(mix(history.rgb, sum / rays, weight), 4.0 * updates + 1.0));
    vec3 newIndirect = max(sum - directSum, 0.0) / rays;
    imageStore(cacheCells, slotAt(slot, CELL_INDIRECT), vec4(mix(indirect.rgb, newIndirect, weight), allRays));
    vec4 direction = mix(imageLoad(cacheCells, slotAt(slot, CELL_DIRECTION)), directionSum / rays, weight);
    imageStore(cacheCells, slotAt(slot, CELL_DIRECTION), direction);
    if (CACHED_BOUNCES > 0u) {
        vec3 depth = mix(imageLoad(cacheCells, slotAt(slot, CELL_DEPTH)).rgb, depthSum / rays, weight);
        imageStore(cacheCells, slotAt(slot, CELL_DEPTH), vec4(depth, 0.0));
    }
    imageStore(cacheKeys, slotAt(slot, UPDATED), uvec4(now));
}
