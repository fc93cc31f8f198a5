#version 460
// The whole G-buffer of a scene in which nothing emits.

#define OUTPUTS 3
#include "gbuffer/write.glsl"
