// While the field is built, each cell holds the way to the nearest surface that it knows of, in one word. 0 is none.
#ifndef NEAREST_GLSL
#define NEAREST_GLSL

#include "lib/common.glsl"

const vec3 NO_SURFACE = vec3(1e3);

int cellIndex(ivec3 cell) { return (cell.z * FIELD_SIDE + cell.y) * FIELD_SIDE + cell.x; }

// A seed is within a cell of its surface. Its high byte is greater for a nearer one, so that `atomicMax` keeps that.
uint packSeed(vec3 way) { return packUnorm4x8(vec4(0.5 + 0.5 * way, 1.0 - 0.99 * length(way))); }
vec3 unpackSeed(uint word) { return word == 0u ? NO_SURFACE : 2.0 * unpackUnorm4x8(word).xyz - 1.0; }

// Ten bits an axis, in 32nds of a cell.
uint packWay(vec3 way) {
    uvec3 parts = uvec3(round(32.0 * way) + 512.0);
    return length(way) > float(FIELD_RANGE) ? 0u : parts.x | parts.y << 10 | parts.z << 20;
}

vec3 unpackWay(uint word) {
    return word == 0u ? NO_SURFACE : (vec3(uvec3(word, word >> 10, word >> 20) & 1023u) - 512.0) / 32.0;
}

#endif
