#version 460
// Marks what is selected.

layout(location = 0) out float outMask;

void main() { outMask = 1.0; }
