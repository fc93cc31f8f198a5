// Density estimation: the irradiance at a point is the flux of the photons within a radius, over π r². Jensen 1996,
// "Global Illumination using Photon Maps".
#ifndef GATHERING_GLSL
#define GATHERING_GLSL

#include "lib/tables.glsl"
#include "photons/photon_map.glsl"

UINT_TABLE(photons);
UINT_TABLE(photonCells);
WORD_TABLE(photonMarks);

// The search is a disc, and this many radii thick each way: enough for a curved surface, and little of any other.
const float DISC_THICKNESS = 0.3;

// The irradiance at a point, with the direction and colour of one photon, chosen by its flux. So the BSDF is evaluated
// only once.
struct Caustic {
    vec3 irradiance;
    vec3 toLight;
};

// Whether `causticAt` may find any photon here. At most points it would not.
bool mayFindPhotons(vec3 position) {
    int level = photonLevel(distance(position, view.eye));
    uint mark = photonMark(firstSearchedCell(position, level), level);
    return (tableWord(photonMarks, int(mark >> 5)) >> (mark & 31u) & 1u) != 0u;
}

Caustic causticAt(vec3 position, vec3 geometricNormal, int maxDepth, float u) {
    int level = photonLevel(distance(position, view.eye));
    float radius = photonRadius(level), total = 0.0;
    ivec3 first = firstSearchedCell(position, level);
    Caustic chosen = Caustic(vec3(0.0), geometricNormal);
    [[dont_unroll]] for (int corner = 0; corner < 8; corner++) {
        ivec3 cell = first + cornerOffset(corner);
        int row = photonCellRow(cell, level);
        uvec4 counts = tableRow(photonCells, row);
        if (counts == uvec4(0u)) continue;
        uvec4 indices = tableRow(photonCells, row + 1);
        [[dont_unroll]] for (int slot = 0; slot < 4; slot++, counts = counts.yzwx, indices = indices.yzwx) {
            Photon p = unpackPhoton(tableRow(photons, 2 * int(indices.x)), tableRow(photons, 2 * int(indices.x) + 1));
            vec3 offset = (p.position - position) / radius;
            // Cells whose hashes collide must not count each other's photons.
            bool accepted = counts.x > 0u && ivec3(floor(inPhotonCells(p.position, level))) == cell
                && dot(offset, offset) < 1.0 && abs(dot(offset, geometricNormal)) < DISC_THICKNESS
                && p.depth <= maxDepth;
            if (!accepted) continue;
            float weight = float(counts.x) * meanOf(p.flux);
            if (sampleDiscrete(vec2(weight, total), u) == 0) chosen = Caustic(p.flux / meanOf(p.flux), p.toLight);
            total += weight;
        }
    }
    chosen.irradiance *= total / (PI * radius * radius);
    return chosen;
}

#endif
