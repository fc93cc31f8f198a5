#version 460
// The motion of an object that has moved.

#include "motion/motion.glsl"

layout(location = 0) in vec3 inPrevious;
layout(location = 0) out vec4 outMotion;

void main() { outMotion = motionFrom(vec4(inPrevious, 1.0), viewDistance(gl_FragCoord.z)); }
