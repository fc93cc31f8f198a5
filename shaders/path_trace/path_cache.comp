#version 460
// Ends one queue of paths in the light cache, and adds what that holds to their pixels.

#include "gi/lookup.glsl"
#include "path_trace/wavefront.glsl"

layout(std430) buffer Pixels { vec4 words[]; } pixels;
layout(std430) writeonly buffer Visits { uvec4 words[]; } visits;

layout(push_constant) uniform PathCacheConstants { int first; };   // the queue's first ray

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= incomingLength(QUEUE_CACHE)) return;
    // Its direction is the surface's normal, and its measure a random number.
    Ray ray = incomingRay(first + index);
    Visit visit;
    uint random = hash(floatBitsToUint(ray.measure) + hash(floatBitsToUint(dot(ray.origin, vec3(1.0)))));
    vec3 light = visitCache(ray.origin, ray.direction, random, 0.0, visit);
    visits.words[2 * index] = visitRow(visit, 0);
    visits.words[2 * index + 1] = visitRow(visit, 1);
    pixels.words[PIXEL_ROWS * ray.path + DIFFUSE_LIGHT].rgb += light * (ray.carried - ray.specular);
    if (SPLIT) pixels.words[PIXEL_ROWS * ray.path + SPECULAR_LIGHT].rgb += light * ray.specular;
}
