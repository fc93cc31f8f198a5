#version 460
// An edge, in a blue that shows on black and on white. It is in sRGB, and premultiplied.

layout(location = 0) out vec4 outColor;

void main() { outColor = vec4(0.05, 0.42, 0.95, 1.0) * 0.6; }
