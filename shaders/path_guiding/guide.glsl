// Path guiding: a distribution of incident radiance for each cell of the scene. It is a quadtree over the unit square
// that `sampleCosine` maps to directions, so a uniform one is plain cosine sampling. After Müller et al. 2017,
// "Practical Path Guiding for Efficient Light-Transport Simulation", with a hash grid in place of their spatial tree,
// and quadtrees of fixed depth.
#ifndef GUIDE_GLSL
#define GUIDE_GLSL

#include "path_guiding/layout.glsl"
#include "lib/bsdf_sampling.glsl"
#include "lib/view.glsl"

VARIANT(bool, GUIDED) = false;

// For each slot: a row with the first four fields of a `GuidingCell`, a row with its `visibility`, and its quadtree.
FLOAT_TABLE(guideCells);

struct GuidingCell {
    float meanRadiance;    // of the light that scattered rays find
    float confidence;      // from 0 to 1, by how many rays have trained the cell
    float meanBinWeight;   // normalises the quadtree's leaves
    float rmsRadiance;     // the mean over its bins of their root mean square
    vec4 visibility;       // for each queue, the fraction of shadow rays that are not blocked
    uint key;
    int slot;              // in the hash table, or -1 if the cell has none yet
};

const GuidingCell NO_CELL = GuidingCell(0.0, 0.0, 1.0, 0.0, vec4(1.0), 0u, -1);

// The hash of a point's cell. Cells are sized by how large they look, and surfaces that face different ways have their
// own. Each place has a second cell, `ofSky`, for the light that comes straight from the environment.
uint cellKey(vec3 position, vec3 normal, bool ofSky) {
    // A cell is about this fraction of the view's height across. One of the sky gets fewer rays to learn from.
    const float CELL_FRACTION = 0.2, SKY_CELL_FRACTION = 0.3;
    // Each component of a normal takes one of five values, and no usual wall lies on the edge between two.
    const float NORMAL_STEPS = 2.4;
    float side = (ofSky ? SKY_CELL_FRACTION : CELL_FRACTION) * viewHeightAt(position);
    // The vicinity is about two across. Rounding down to a power of two keeps only the exponent.
    uint exponent = floatBitsToUint(clamp(side * sqrt(2.0), 1e-5, 0.25 * farFieldScale(position))) & 0x7f800000u;
    // The offset keeps cells' faces off the round coordinates where walls tend to be.
    uvec3 cell = uvec3(ivec3(floor(position / uintBitsToFloat(exponent) + 0.37)));
    uvec3 normalBin = uvec3(ivec3(normal * NORMAL_STEPS) + 3);
    uint kind = uint(ofSky) << 13 | normalBin.x << 14 | normalBin.y << 17 | normalBin.z << 20;
    uint mixed = hash(cell.x + exponent + kind);
    return hash(mixed + cell.y * 0x9e3779b9u + cell.z * 0x85ebca6bu) | 1u;
}

GuidingCell cellOf(uint key) {
    int slot = findSlot(key, key), first = CELL_ROWS * max(slot, 0);
    vec4 light = tableRow(guideCells, first), visibility = tableRow(guideCells, first + 1);
    GuidingCell unknown = NO_CELL;
    unknown.key = key;
    return slot < 0 ? unknown : GuidingCell(light.x, light.y, light.z, light.w, visibility, key, slot);
}

int firstTrainingRow(GuidingCell cell) { return cell.slot < 0 ? -1 : TRAINING_ROWS * cell.slot; }

int binOf(ivec2 square) { return square.x + GUIDE_SIDE * square.y; }

int binRow(GuidingCell cell, int bin) { return cell.slot < 0 ? -1 : firstTrainingRow(cell) + FIRST_BIN_ROW + bin; }

// A specular lobe is guided if it is at least this rough, which makes it about two bins wide.
const float GUIDED_ROUGHNESS = 0.3;

bool guidesSpecular(Bsdf b) { return GUIDED && hasFeature(SPECULAR) && b.roughness >= GUIDED_ROUGHNESS; }

// The albedo of the lobes that are wide enough for the guide to tell what they reflect.
float guidedAlbedo(Bsdf b) { return meanOf(b.diffuseAlbedo + (guidesSpecular(b) ? b.specularAlbedo : vec3(0.0))); }

bool needsCell(Bsdf b) { return GUIDED && guidedAlbedo(b) > BLACK_ALBEDO; }

// The frame of the guide's directions. Points of a cell must agree on their tangents, so the tangent varies smoothly
// with the normal, except at one arbitrary direction.
mat3 guideFrame(vec3 normal) {
    vec3 tangent = normalizeOr(cross(normal, vec3(0.53, 0.61, 0.59)), basisAround(normal)[0]);
    return mat3(tangent, cross(normal, tangent), normal);
}

// The world's axis that is nearest to a normal. A sky cell's key and directions go by it, so that the directions are
// the same for all the points of a cell, and a curved surface has only a few cells to train.
vec3 skyAxis(vec3 normal) { return normalize(sign(normal) * step(maxOf(abs(normal)), abs(normal))); }

vec4 guideQuadrants(GuidingCell cell, int level, ivec2 square) {
    vec4 quadrants = tableRow(guideCells, CELL_ROWS * max(cell.slot, 0) + QUADTREE_ROW + quadtreeRow(level, square));
    return cell.slot < 0 ? vec4(1.0) : quadrants;
}

// Warps a point of the unit square by the cell's quadtree. `relativePdf` is the result's PDF in the square, which is
// the guided PDF over the cosine PDF. `square` is the leaf that it fell in.
vec2 sampleGuide(GuidingCell cell, vec2 u, out float relativePdf, out ivec2 square) {
    square = ivec2(0);
    vec4 quadrants = vec4(1.0);
    [[unroll]] for (int level = 0; level < (GUIDED ? GUIDE_LEVELS : 0); level++) {
        quadrants = guideQuadrants(cell, level, square);
        square = 2 * square + sampleQuadrant(quadrants, u);
    }
    relativePdf = quadrantWeight(quadrants, square) / cell.meanBinWeight;
    return GUIDED ? (vec2(square) + u) / float(GUIDE_SIDE) : u;
}

// The leaf that holds a direction, which is given in `guideFrame`.
ivec2 guideSquare(vec3 direction) {
    return clamp(ivec2(discToSquare(direction.xy) * float(GUIDE_SIDE)), 0, GUIDE_SIDE - 1);
}

// The `relativePdf` in a leaf.
float guideRelativePdf(GuidingCell cell, ivec2 square) {
    if (!GUIDED) return 1.0;
    return quadrantWeight(guideQuadrants(cell, GUIDE_LEVELS - 1, square >> 1), square) / cell.meanBinWeight;
}

#endif
