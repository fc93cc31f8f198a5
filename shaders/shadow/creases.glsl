// Where a thin wall meets a floor or a ceiling, a filter's kernel reaches past the wall to texels that the light does
// see, and a bright line leaks into the room. This test finds the wall's plane, and so which side of it a point is on.
#ifndef SHADOW_CREASES_GLSL
#define SHADOW_CREASES_GLSL

#include "shadow/receiver.glsl"

// How far a kernel and its bias reach, in texels.
const float KERNEL_REACH = 4.0;
// Depths within this many texels' widths of a plane lie on it.
const float PLANE_TOLERANCE = 0.15;
// A steeper quad spans the edge between two casters.
const float MAX_SLOPE = 12.0;

// Whether a flat caster passes just in front of the point, and the map does not show the point's own surface there.
bool isBehindCrease(Receiver r) {
    Tap tap = tapAt(r, vec3(0.0));
    vec2 center = tap.uvLayer.xy * mapSize(r), nearest = round(center);
    // From here on, depths are heights over the point, in texels' widths toward the light.
    float toHeight = 1.0 / (r.texelSize * (r.sun ? -r.toDepth.x : tap.depth / maxOf(abs(r.position))));
    vec2 ownSlope = tap.plane.xy / mapSize(r) * toHeight;
    float tolerance = PLANE_TOLERANCE * length(vec3(ownSlope, 1.0));
    vec4 xs = vec4(-0.5, 0.5, -0.5, 0.5), ys = vec4(-0.5, -0.5, 0.5, 0.5), ownQuad = ownSlope.x * xs + ownSlope.y * ys;

    vec4 heights = (gatherDepths(r, tap, nearest) - tap.depth) * toHeight;
    float ownTexels = dot(step(abs(heights - ownQuad - dot(ownSlope, nearest - center)), vec4(tolerance)), vec4(1.0));
    bool isBehind = false;
    for (int k = 0; k < (ownTexels < 4.0 ? 4 : 0); k++) {
        vec2 corner = nearest + 4.0 * vec2(k & 1, k >> 1) - 2.0;
        heights = (gatherDepths(r, tap, corner) - tap.depth) * toHeight;
        vec2 slope = vec2(dot(heights, xs), dot(heights, ys));
        float stretch = length(vec3(slope, 1.0)), twist = 4.0 * dot(heights, xs * ys);
        bool isFlat = abs(twist) < PLANE_TOLERANCE && stretch < MAX_SLOPE;
        // Past a convex edge of the point's own object, a plane would pass in front of it too.
        bool isCaster = all(greaterThan(heights, ownQuad + dot(ownSlope, corner - center) + tolerance));
        float height = dot(heights, vec4(0.25)) + dot(slope, center - corner);
        // Beside a rug, which is level with the floor, a texel of the floor is proof enough of light.
        float reach = KERNEL_REACH * (ownTexels == 0.0 ? stretch : min(stretch, length(slope - ownSlope)));
        isBehind = isBehind || isFlat && isCaster && height > -PLANE_TOLERANCE && height < reach;
    }
    return isBehind;
}

#endif
