// The one material of a rasterised draw.
#ifndef MATERIAL_BLOCK_GLSL
#define MATERIAL_BLOCK_GLSL

#include "lib/material.glsl"

layout(std140) uniform MaterialBlock { vec4 words[MATERIAL_ROWS]; } material;

vec4 materialRow(int row) { return material.words[row]; }

#endif
