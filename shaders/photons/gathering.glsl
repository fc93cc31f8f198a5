// Estimates a caustic from the photons about a point. Jensen 1996, "Global Illumination using Photon Maps".
#ifndef GATHERING_GLSL
#define GATHERING_GLSL

#include "lib/tables.glsl"
#include "photons/photon_map.glsl"

UINT_TABLE(photons);
UINT_TABLE(photonCells);

// The search is a disc, and this many radii thick each way: enough for a curved surface, and little of any other.
const float DISC_THICKNESS = 0.3;

// One of the photons about a point, picked by its flux, to stand for them all. So the BSDF is evaluated once.
struct Caustic {
    vec3 irradiance;
    vec3 toLight;
};

Caustic causticAt(vec3 position, vec3 faceNormal, int mostScatterings, float u) {
    int level = photonLevel(distance(position, view.eye));
    float radius = photonRadius(level), total = 0.0;
    ivec3 first = ivec3(floor(inPhotonCells(position, level) - 0.5));
    Caustic chosen = Caustic(vec3(0.0), faceNormal);
    [[dont_unroll]] for (int corner = 0; corner < 8; corner++) {
        ivec3 cell = first + (ivec3(corner, corner >> 1, corner >> 2) & 1);
        int row = photonCellRow(cell, level);
        uvec4 counts = tableRow(photonCells, row);
        if (counts == uvec4(0u)) continue;
        uvec4 kept = tableRow(photonCells, row + 1);
        [[dont_unroll]] for (int place = 0; place < 4; place++, counts = counts.yzwx, kept = kept.yzwx) {
            Photon p = unpackPhoton(tableRow(photons, 2 * int(kept.x)), tableRow(photons, 2 * int(kept.x) + 1));
            vec3 offset = (p.position - position) / radius;
            // Cells that share a row must not share its photons.
            bool counted = counts.x > 0u && ivec3(floor(inPhotonCells(p.position, level))) == cell
                && dot(offset, offset) < 1.0 && abs(dot(offset, faceNormal)) < DISC_THICKNESS
                && p.scatterings <= mostScatterings;
            if (!counted) continue;
            float weight = float(counts.x) * meanOf(p.flux);
            if (pickHalf(vec2(weight, total), u) == 0) chosen = Caustic(p.flux / meanOf(p.flux), p.toLight);
            total += weight;
        }
    }
    chosen.irradiance *= total / (PI * radius * radius);
    return chosen;
}

#endif
