// The specular lobe of a pixel of the G-buffer.
#ifndef REFLECTION_LOBE_GLSL
#define REFLECTION_LOBE_GLSL

#include "filter/geometry.glsl"
#include "gbuffer/gbuffer.glsl"
#include "lib/microfacet.glsl"

// The texels that cast reflection rays: those of the grid of indirect light, or every pixel.
layout(std140) uniform LobeGridUniforms {
    ivec2 size;
    int stride;
    int rays;   // per texel and round
} lobeGrid;

Grid reflectionGrid() { return Grid(lobeGrid.size, lobeGrid.stride); }

// The roughness of the lobe that a pixel's rays follow, and how metallic it is. There is one lobe for each pixel, and a
// clear coat reflects more than a dielectric under it. Sets `currentMaterial`.
vec2 roughnessAndMetallic(ivec2 pixel) {
    vec2 base = decodeMaterial(pixel);
    vec4 coat = hasFeature(COAT) ? materialRow(ROW_COAT) : vec4(0.0);
    return vec2(coat.x > 0.5 && base.y < 0.5 ? coat.y : base.x, base.y);
}

// How fast the normal turns along the surface, in radians for each unit of render space. It compares pixels `reach`
// apart, by their shading normals or by their `faces`. The lesser of the two sides counts, since one may be over an
// edge.
float curvatureAt(ivec2 pixel, int reach, bool faces) {
    vec4 own = texelFetch(gNormals, pixel, 0), turns;
    vec3 normal = unpackNormal(faces ? own.zw : own.xy);
    [[unroll]] for (int k = 0; k < 4; k++) {
        ivec2 at = pixel + reach * (2 * (k & 1) - 1) * (k < 2 ? ivec2(1, 0) : ivec2(0, 1));
        vec4 other = texelFetch(gNormals, clamp(at, ivec2(0), ivec2(view.size) - 1), 0);
        turns[k] = distance(normal, unpackNormal(faces ? other.zw : other.xy));
    }
    // Two steps of the G-buffer's sixteen bits are rounding.
    const float ROUNDING = 1.5e-4;
    float turn = max(min(turns.x, turns.y), min(turns.z, turns.w)) - ROUNDING;
    return max(turn, 0.0) / (float(reach) * pixelWidth(distanceAt(pixel)));
}

// How far behind a convex mirror lies the image of what is `distance` in front: the mirror equation, 1/d' = 1/d + 2/R.
float depthInMirror(float distance, float curvature) { return distance / (1.0 + 2.0 * curvature * distance); }

#endif
