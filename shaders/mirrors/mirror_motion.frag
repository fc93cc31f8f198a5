#version 460
// Gives the pixels of a flat mirror the motion of the virtual surface behind it.

#include "mirrors/replacement.glsl"
#include "motion/motion.glsl"

uniform texture2D depth;

layout(location = 0) out vec4 outMotion;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float distance = texelFetch(replacementGeometry, pixel, 0).z;
    // A curved mirror keeps its own distance, but for rounding.
    if (distance < 1.001 * viewDistance(texelFetch(depth, pixel, 0).r)) discard;
    bool sky = distance == SKY_DISTANCE;
    outMotion = motionFrom(sky && view.perspective == 1.0 ? vec4(rayThrough(gl_FragCoord.xy), 0.0)
        : vec4(positionAt(gl_FragCoord.xy, sky ? viewDistance(0.0) : distance), 1.0), distance);
}
