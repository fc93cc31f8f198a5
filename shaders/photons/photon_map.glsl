// The photon map: a hash grid whose cells are twice the gather radius, so that a search covers eight of them.
//
// A cell has four slots. Each keeps one of the photons that landed in it and counts them all, so a bright focus costs
// no more to search than a dim one. This is the stochastic hashing of Hachisuka and Jensen 2010, "Parallel Progressive
// Photon Mapping on GPUs".
#ifndef PHOTON_MAP_GLSL
#define PHOTON_MAP_GLSL

#include "lib/sampling.glsl"
#include "lib/view.glsl"

layout(std140) uniform PhotonUniforms {
    float radius;    // in pixels; it shrinks from sample to sample
    float jitter;    // offsets the boundaries between levels, from sample to sample
    uint cellMask;
    int sources;
    int targets;
    float sceneWidth;
    float nearest;   // the radius stops shrinking this near the eye, where surfaces are as likely seen indirectly
} photonMap;

struct Photon {
    vec3 position;
    vec3 toLight;
    vec3 flux;
    int depth;   // scatterings before this surface
};

uvec4 photonRow(Photon p, int row) {
    return row == 0 ? uvec4(floatBitsToUint(p.position), packSnorm2x16(toOctahedron(p.toLight)))
        : uvec4(floatBitsToUint(p.flux), p.depth);
}

Photon unpackPhoton(uvec4 a, uvec4 b) {
    return Photon(uintBitsToFloat(a.xyz), fromOctahedron(unpackSnorm2x16(a.w)), uintBitsToFloat(b.xyz), int(b.w));
}

// The radius follows the width of a pixel, in steps of √2 that each have a grid of their own.
int photonLevel(float distanceToEye) {
    float wanted = photonMap.radius * pixelWidth(max(distanceToEye, photonMap.nearest));
    return int(floor(2.0 * log2(wanted) + photonMap.jitter));
}

float photonRadius(int level) { return exp2(0.5 * (float(level) + 0.5 - photonMap.jitter)); }

vec3 inPhotonCells(vec3 position, int level) { return position / (2.0 * photonRadius(level)); }

// The factors are arbitrary odd numbers.
uint photonCellKey(ivec3 cell, int level) {
    return hash(uint(cell.x) + uint(cell.y) * 0x9e3779b9u + uint(cell.z) * 0x85ebca6bu + hash(uint(level)));
}

// A cell's first row has its four counts, and the next the index of the photon that each slot keeps.
int photonCellRow(ivec3 cell, int level) { return 2 * int(photonCellKey(cell, level) & photonMap.cellMask); }

// The eight cells that a search covers start at this one.
ivec3 firstSearchedCell(vec3 position, int level) { return ivec3(floor(inPhotonCells(position, level) - 0.5)); }

ivec3 cornerOffset(int corner) { return ivec3(corner, corner >> 1, corner >> 2) & 1; }

// The bit that is set if a search which starts at this cell may find a photon.
uint photonMark(ivec3 first, int level) {
    return photonCellKey(first, level) & (photonMap.cellMask + 1u) * MARKS_PER_CELL - 1u;
}

#endif
