// The sparse grid of pixels that light is gathered at.
#ifndef GRID_GLSL
#define GRID_GLSL

#include "filter/geometry.glsl"

layout(std140) uniform GridUniforms {
    ivec2 size;
    int stride;   // pixels from one texel to the next
    int rays;     // per texel and round
} grid;

Grid gatherGrid() { return Grid(grid.size, grid.stride); }

// The grid's geometry has face normals. The weight falls to 1/e at 30° between them, or about 8° out of plane.
const EdgeStopping EDGES = EdgeStopping(0.5, 8.0, true);

// Whether there are lamps whose shadows only rays find.
VARIANT(bool, RAY_SHADOWS) = false;

#endif
