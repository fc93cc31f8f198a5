#version 460
// How a mirror image moves. In a flat mirror it lies as far behind the surface as what it shows lies in front.

#include "motion/motion.glsl"

uniform texture2D depth, reach;

layout(location = 0) out vec4 outMotion;

void main() {
    // An edge in the image moves with the nearer side. A reach of zero is that of a ray which found nothing.
    float nearest = HALF_MAX;
    [[unroll]] for (int k = 0; k < 9; k += 2) {
        vec2 uv = (gl_FragCoord.xy + vec2(k % 3, k / 3) - 1.0) / view.size;
        float found = textureLod(sampler2D(reach, nearestSampler), uv, 0.0).r;
        nearest = found > 0.0 ? min(nearest, found) : nearest;
    }
    float distance = viewDistance(texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r);
    vec3 image = positionAt(gl_FragCoord.xy, distance) + rayThrough(gl_FragCoord.xy) * nearest;
    // Alpha tells whether there is an image.
    outMotion = nearest < HALF_MAX ? vec4(motionFrom(vec4(image, 1.0), distance).xy, 0.0, 1.0) : vec4(0.0);
}
