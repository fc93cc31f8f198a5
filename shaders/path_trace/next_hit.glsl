// Finds a path's next surface.
#ifndef NEXT_HIT_GLSL
#define NEXT_HIT_GLSL

#include "path_trace/path.glsl"
#include "rays/rays.glsl"

// The closest hit that passes the alpha test. The camera, like the rasteriser, sees through the backs of one-sided
// faces. A blended surface stops the ray with a probability of its alpha, or with `thresholdAlpha`, whenever it is at
// least half opaque.
Hit nextHit(bool fromCamera, bool thresholdAlpha) {
    if (!hasFeature(SEE_THROUGH)) return traverse(path.origin, path.direction, NO_PREVIOUS_HIT, FAR, false, false);
    // Layer -1 is an unordered ray, which suffices if it finds an opaque surface, as most do.
    Hit hit = NO_PREVIOUS_HIT;
    for (int layer = TRY_UNORDERED_FIRST ? -1 : 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(path.origin, path.direction, layer > 0 ? hit : NO_PREVIOUS_HIT, FAR, false,
            !TRY_UNORDERED_FIRST || layer >= 0);
        if (hit.triangle < 0) break;
        MeshPoint p = pointHit(hit, path.origin, path.direction);
        bool solidGlass = materialRow(ROW_GLASS).y * materialRow(ROW_GLASS).z != 0.0;
        bool culled = fromCamera && !p.front && materialHas(ONE_SIDED) && !solidGlass || isHiddenBackFace(p);
        float u = layer < 0 || !hasFeature(BLEND) ? ONE_MINUS_EPSILON
            : randomPair(FIRST_LAYER_PAIR + uint(path.depth * MAX_LAYERS + layer)).x;
        if (!culled && (thresholdAlpha ? 0.5 * ONE_MINUS_EPSILON : u) < coverage(baseColorAt(p.uvs, p.color).a)) break;
    }
    return hit;
}

#endif
