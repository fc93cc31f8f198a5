// The sparse grid of pixels that light is gathered at.
#ifndef GRID_GLSL
#define GRID_GLSL

#include "lib/view.glsl"

layout(std140) uniform GridUniforms {
    ivec2 size;
    int stride;   // pixels from one texel to the next
    int rays;     // a texel and frame
} grid;

ivec2 pixelOf(ivec2 texel) { return min(texel * grid.stride + grid.stride / 2, ivec2(view.size) - 1); }

// Where a pixel lies on the grid, whose texels are at whole numbers.
vec2 onGrid(vec2 pixel) { return (pixel - 0.5 - float(grid.stride / 2)) / float(grid.stride); }

ivec2 withinGrid(ivec2 texel) { return clamp(texel, ivec2(0), grid.size - 1); }

// A texel's geometry is its face's octahedral normal, its view distance, and how many frames its light is the mean
// of, which is 0 for the background.
vec3 positionOf(ivec2 texel, vec4 geometry) { return positionAt(vec2(pixelOf(texel)) + 0.5, geometry.z); }

// How surely a texel, this many pixels away, is of the same surface as a point. Each must lie in the other's plane.
float likeness(vec3 position, vec3 normal, float distance, ivec2 texel, vec4 geometry, float pixels) {
    // The weight falls to 1/e at 30° between the normals, or about 8° out of plane.
    const float TURN_FALLOFF = 8.0, SLOPE = 0.15;
    vec3 offset = positionOf(texel, geometry) - position, other = fromOctahedron(geometry.xy);
    float off = max(abs(dot(offset, normal)), abs(dot(offset, other)));
    off /= pixelWidth(distance) * (0.5 + SLOPE * pixels);
    return geometry.w > 0.0 ? exp(-min(off, 30.0) - TURN_FALLOFF * (1.0 - dot(normal, other))) : 0.0;
}

// The same for any surface that lies as close in space as it does on screen, however it is turned.
float closeness(vec3 position, float distance, ivec2 texel, vec4 geometry, float pixels) {
    const float SLACK = 3.0;
    vec3 offset = (positionOf(texel, geometry) - position) / (SLACK * pixels * pixelWidth(distance));
    return geometry.w > 0.0 ? 1.0 / square(1.0 + min(dot(offset, offset), 1e6)) : 0.0;
}

// Whether there are glossy rays, and lamps whose shadows only rays find.
VARIANT(bool, GLOSSY_RAYS) = false;
VARIANT(bool, RAY_SHADOWS) = false;

#endif
