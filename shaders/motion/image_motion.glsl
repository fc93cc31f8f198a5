// How a reflection slides over its surface when the camera moves.
#ifndef IMAGE_MOTION_GLSL
#define IMAGE_MOTION_GLSL

#include "lib/view.glsl"

layout(std140) uniform PreviousViewUniforms {
    mat4 worldToClip;   // without jitter
    vec4 axis;          // gives view distance
    vec3 eye;
} previousView;

// What to add to the motion vector of a point on a mirror, to get that of the image which lies `depth` behind it. The
// result leads to the point of the mirror's plane that showed the image in the last frame.
vec3 imageParallax(vec3 position, vec3 normal, float depth) {
    vec3 viewDir = viewDirection(position), image = position - viewDir * depth / abs(dot(viewDir, view.forward));
    vec3 toEye = mix(-previousView.axis.xyz, previousView.eye - image, view.perspective);
    float approach = dot(toEye, normal);
    vec4 before = vec4(image + toEye * dot(position - image, normal) / max(approach, 1e-12), 1.0);
    vec4 clip = previousView.worldToClip * before, ownClip = previousView.worldToClip * vec4(position, 1.0);
    if (approach <= 0.0 || min(clip.w, ownClip.w) <= 0.0) return vec3(0.0);
    return vec3(toScreen(clip).xy - toScreen(ownClip).xy, dot(previousView.axis.xyz, before.xyz - position));
}

#endif
