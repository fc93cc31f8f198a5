// Where a bounce puts the light that it finds, and the rays that it sends on.
#ifndef QUEUES_GLSL
#define QUEUES_GLSL

#include "path_trace/light_sample.glsl"
#include "path_trace/path.glsl"

// Where paths come from.
VARIANT(uint, SOURCE) = SOURCE_CAMERA;

layout(std430) buffer Pixels { vec4 words[]; } pixels;
// Four words for each queue, laid out as `incomingCounts` is.
layout(std430) buffer Counts { uint words[]; } counts;
layout(std430) writeonly buffer Rays { uvec4 words[]; } rays;

// Takes up the path of this invocation, if it has one.
bool takePath(int index) {
    if (SOURCE == SOURCE_QUEUE && index >= incomingLength(QUEUE_PATHS)) return false;
    path = SOURCE == SOURCE_QUEUE ? incomingRay(index) : newPath(index);
    if (SOURCE == SOURCE_QUEUE) bounce = int(tableRow(incomingCounts, BOUNCE_ROW).x);
    if (index == 0) counts.words[4 * BOUNCE_ROW] = uint(bounce + 1);
    return true;
}

void enqueue(int queue, Ray ray) {
    uint place = atomicAdd(counts.words[4 * queue + 3], 1u);
    if (place % gl_WorkGroupSize.x == 0u) atomicAdd(counts.words[4 * queue], 1u);
    // Only the queues that are in use have room, in their order.
    int queuesBefore = bitCount((SAMPLED | 1u << QUEUE_PATHS) & ((1u << queue) - 1u));
    int at = RAY_ROWS * (queuesBefore * capacity + int(place));
    uvec4 rows[SPLIT_RAY_ROWS] = packRay(ray);
    [[unroll]] for (int row = 0; row < SPLIT_RAY_ROWS; row++) {
        if (row < RAY_ROWS) rays.words[at + row] = rows[row];
    }
}

// Scales light that has scattered more than once down to the limit.
float limited(vec3 light, int scatterings) {
    return scatterings > 1 ? min(1.0, limit / max(maxOf(light), 1e-20)) : 1.0;
}

void gather(vec3 radiance, float alpha) {
    int at = lightRowOf(path.path, SOURCE == SOURCE_QUEUE ? path.branch : 0);
    if (SOURCE != SOURCE_QUEUE) {
        [[unroll]] for (int row = 0; row < PIXEL_ROWS; row++) {
            pixels.words[at + row] = row == (SPLIT ? EMITTED_LIGHT : 0) ? vec4(radiance, alpha) : vec4(0.0);
        }
    } else if (maxOf(radiance) > 0.0) {
        radiance *= limited(radiance * path.carried, bounce);
        pixels.words[at + DIFFUSE_LIGHT].rgb += radiance * (path.carried - path.specular);
        if (SPLIT) pixels.words[at + SPECULAR_LIGHT].rgb += radiance * path.specular;
    }
}

#endif
