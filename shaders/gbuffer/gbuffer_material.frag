#version 460
// The thin G-buffer of the light pre-pass: normals and material.

#define OUTPUTS 2
#include "gbuffer/write.glsl"
