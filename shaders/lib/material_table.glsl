// Materials by index, for shaders that meet a different one at each pixel.
#ifndef MATERIAL_TABLE_GLSL
#define MATERIAL_TABLE_GLSL

#include "lib/material.glsl"
#include "lib/tables.glsl"

FLOAT_TABLE(materials);

int currentMaterial = 0;

vec4 materialRow(int row) { return tableRow(materials, currentMaterial * MATERIAL_ROWS + row); }

#endif
