#version 460
// Traces one queue of shadow rays, and adds the light that gets through to their pixels.

#include "path_trace/wavefront.glsl"
#include "rays/transmittance.glsl"

layout(std430) buffer Pixels { vec4 words[]; } pixels;

layout(push_constant) uniform ShadowRayConstants {
    int queue;
    int first;   // the queue's first ray
};

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= incomingLength(queue)) return;
    Ray ray = incomingRay(first + index);
    vec3 through = transmittance(ray.origin, ray.direction, max(ray.measure, 0.0));
    if (maxOf(through) == 0.0) return;
    pixels.words[PIXEL_ROWS * ray.pixel + DIFFUSE_LIGHT].rgb += through * (ray.carried - ray.specular);
    if (SPLIT) pixels.words[PIXEL_ROWS * ray.pixel + SPECULAR_LIGHT].rgb += through * ray.specular;
}
