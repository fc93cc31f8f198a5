#version 460
// The whole G-buffer, with emission.

#define OUTPUTS 4
#include "gbuffer/write.glsl"
