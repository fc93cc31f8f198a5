#version 460
// A triangle of a section's caps. Each is an instance, whose three rows are its corners in clip space.

layout(location = 0) in vec4 inFirst;
layout(location = 1) in vec4 inSecond;
layout(location = 2) in vec4 inThird;

void main() { gl_Position = gl_VertexIndex == 0 ? inFirst : gl_VertexIndex == 1 ? inSecond : inThird; }
