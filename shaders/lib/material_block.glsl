// The one material of a rasterised draw. The includer defines what `perPixel` needs, a varying number from 0 to 1:
//     float anyShare();
#ifndef MATERIAL_BLOCK_GLSL
#define MATERIAL_BLOCK_GLSL

#include "lib/material.glsl"
#include "lib/sampling.glsl"

layout(std140) uniform MaterialBlock { vec4 words[MATERIAL_ROWS]; } material;

float anyShare();

vec4 materialRow(int row) { return material.words[row] + float(perPixel(0, anyShare())); }

#endif
