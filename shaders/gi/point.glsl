// The input of one gather ray, and the layout of its result.
#ifndef POINT_GLSL
#define POINT_GLSL

#include "lib/common.glsl"

struct GatherPoint {
    vec3 position;      // offset from its surface
    uint seed;
    vec3 normal;
    uint sampleIndex;
    int slot;           // its cache cell's; 0 for a pixel, and negative if there is nothing to gather
};

const GatherPoint NO_POINT = GatherPoint(vec3(0.0), 0u, vec3(0.0, 0.0, 1.0), 0u, -1);

uvec4 pointRow(GatherPoint p, int row) {
    return row == 0 ? uvec4(floatBitsToUint(p.position), p.seed)
        : uvec4(packSnorm2x16(toOctahedron(p.normal)), p.sampleIndex, 0u, p.slot);
}

GatherPoint unpackPoint(uvec4 a, uvec4 b) {
    vec3 normal = fromOctahedron(unpackSnorm2x16(b.x));
    return GatherPoint(uintBitsToFloat(a.xyz), a.w, normal, b.y, int(b.w));
}

// The rows of a result. Radiance; w is the albedo where the ray ended in a cell that has no light yet.
const int RESULT_LIGHT = 0;
// For a pixel, the rotational gradient: how that radiance's luminance changes as the normal tilts, with the
// nearness of the hit in w. For a cell, the luminance times the direction that it comes from, with the
// luminance of its sunlight in w.
const int RESULT_GRADIENT = 1;
// For a pixel, the unshadowed light of the lamps that have no shadow map, with their visibility in w. For a cell, the
// part of its radiance that comes straight from suns and lamps.
const int RESULT_LAMPS = 2;
// A cell's radiance times the mean number of its bounces, if those are limited.
const int RESULT_DEPTH = 3;

#endif
