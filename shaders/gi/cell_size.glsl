// How large the cells of the light cache are.
#ifndef CELL_SIZE_GLSL
#define CELL_SIZE_GLSL

#include "lib/view.glsl"

// A cell is about this fraction of the view's height across. It is only ever seen through a diffuse bounce.
// The cells that other cells read are twice as large. They are fewer, so each is updated more often, and light spreads
// through every bounce that much sooner.
const float CELL_VIEW_FRACTION = 1.0 / 9.0;
// Bounds on a cell's side, in render space, where the vicinity is about two across. The upper bound applies to a narrow
// view from far away.
const float MIN_CELL = 1e-5, MAX_CELL = 1.0 / 8.0;

const int FINE = 0, COARSE = 1;

// The side of the cell at a position and a level, which is a power of two. `dither` is from 0 to 1.
float cellSide(vec3 position, int level, float dither) {
    float side = CELL_VIEW_FRACTION * float(1 << level) * viewHeightAt(position);
    side = clamp(side, MIN_CELL, MAX_CELL * farFieldScale(position));
    // Sizes overlap a little, so that a cell is already lit when the camera's approach makes it the main one.
    const float OVERLAP = 0.3;
    return exp2(round(log2(side) + OVERLAP * (dither - 0.5)));
}

#endif
