#version 460
// Motion as if only the camera had moved.

#include "motion/motion.glsl"

uniform texture2D depth;

layout(location = 0) out vec4 outMotion;

void main() {
    float stored = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).r, distance = viewDistance(stored);
    bool sky = stored == 0.0 && view.perspective == 1.0;
    vec4 point = sky ? vec4(rayThrough(gl_FragCoord.xy), 0.0) : vec4(positionAt(gl_FragCoord.xy, distance), 1.0);
    outMotion = motionFrom(point, distance);
}
