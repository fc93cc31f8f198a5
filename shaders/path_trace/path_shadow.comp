#version 460
// Traces one queue of shadow rays, and adds the light that gets through to their pixels.

#include "guide/lessons.glsl"
#include "path_trace/wavefront.glsl"
#include "rays/transmittance.glsl"

layout(std430) buffer Pixels { vec4 words[]; } pixels;

layout(push_constant) uniform ShadowRayConstants {
    int queue;
    int first;           // the queue's first ray
    uint lessonWeight;
};

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= incomingLength(queue)) return;
    Ray ray = incomingRay(first + index);
    vec3 through = transmittance(ray.origin, ray.direction, max(ray.measure, 0.0));
    if (LEARNING && int(ray.mark) >= 0) learnShadow(int(ray.mark), queue, maxOf(through) > 0.0);
    if (LEARNING && ray.lesson >= 0) learnLight(ray.lesson, meanOf(through) * ray.echo, lessonWeight);
    if (maxOf(through) == 0.0) return;
    int at = lightRowOf(ray.path, ray.branch);
    pixels.words[at + DIFFUSE_LIGHT].rgb += through * (ray.carried - ray.specular);
    if (SPLIT) pixels.words[at + SPECULAR_LIGHT].rgb += through * ray.specular;
}
