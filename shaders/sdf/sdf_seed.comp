#version 460
// Gives the cells beside each triangle the exact way to it.

#include "sdf/nearest.glsl"

layout(std430) buffer Seeds { uint words[]; } seeds;

const int SIDE = FIELD_SIDE;
const float REACH = 1.0;

void cover(ivec3 cell, vec3 toNearest, mat3 corners, vec3 normal, int triangle) {
    atomicMax(seeds.words[cellIndex(cell)], packSeed(toNearest));
}

#include "volume/scan.glsl"
