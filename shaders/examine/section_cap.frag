#version 460
// A cap, in a flat blue that stands out from wood, stone and plaster. It is in sRGB.

layout(location = 0) out vec4 outColor;

void main() { outColor = vec4(0.40, 0.56, 0.86, 1.0); }
