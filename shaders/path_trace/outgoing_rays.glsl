// Writes QUEUE_PATHS.
#ifndef OUTGOING_RAYS_GLSL
#define OUTGOING_RAYS_GLSL

#include "path_trace/queues.glsl"

layout(std430) writeonly buffer Rays { uvec4 words[]; } rays;

void enqueueRay(RayWorkItem ray) {
    uvec4 rows[MAX_RAY_ROWS] = packRay(ray);
    int slot = append(QUEUE_PATHS);
    [[unroll]] for (int row = 0; row < MAX_RAY_ROWS; row++) {
        if (row < RAY_ROWS) rays.words[row * capacity + slot] = rows[row];
    }
}

#endif
