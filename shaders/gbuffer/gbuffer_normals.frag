#version 460
// Only the normals, for SSAO in a forward pipeline.

#define OUTPUTS 1
#include "gbuffer/write.glsl"
