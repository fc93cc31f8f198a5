#version 460
// A cap, in a flat salmon that few models have, and that its outline shows on. It is in sRGB.

layout(location = 0) out vec4 outColor;

void main() { outColor = vec4(0.95, 0.58, 0.47, 1.0); }
