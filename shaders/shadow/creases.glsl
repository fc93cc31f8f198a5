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
// A face that is steeper than this, 80° from the light, has a plane that tells nothing of what is above it.
const float EDGE_ON_SLOPE = 5.7;

// Whether a flat caster passes just in front of the point, and the map does not show the point's own surface there.
bool isBehindCrease(Receiver r) {
    // A point right in a crease could be on either side, so it is moved along its own face toward the eye.
    const float TOWARD_EYE = 0.5;
    Tap tap = tapAt(r, (r.toEye - r.normal * dot(r.normal, r.toEye)) * (TOWARD_EYE * r.texelSize));
    vec2 center = tap.uvLayer.xy * mapSize(r), nearest = round(center);
    // From here on, depths are heights over the point, in texels' widths toward the light.
    float toHeight = 1.0 / texelDepth(r, tap);
    vec2 ownSlope = tap.plane.xy / mapSize(r) * toHeight;
    float ownStretch = length(vec3(ownSlope, 1.0)), tolerance = PLANE_TOLERANCE * min(ownStretch, EDGE_ON_SLOPE);
    vec4 xs = vec4(-0.5, 0.5, -0.5, 0.5), ys = vec4(-0.5, -0.5, 0.5, 0.5), ownQuad = ownSlope.x * xs + ownSlope.y * ys;

    vec4 heights = (gatherDepths(r, tap, nearest) - tap.depth) * toHeight;
    float ownTexels = dot(step(abs(heights - ownQuad - dot(ownSlope, nearest - center)), vec4(tolerance)), vec4(1.0));
    // An edge-on face may be narrower than a texel, but if it is lit it has a texel beside it that lies lower.
    bool isEdgeOn = ownStretch > EDGE_ON_SLOPE, isCovered = all(greaterThan(heights, vec4(0.0)));
    bool isSeen = isEdgeOn ? !isCovered : ownTexels > 0.0, isBehind = false;
    for (int k = 0; k < (ownTexels < 4.0 ? 4 : 0); k++) {
        vec2 corner = nearest + 4.0 * vec2(k & 1, k >> 1) - 2.0;
        heights = (gatherDepths(r, tap, corner) - tap.depth) * toHeight;
        vec2 slope = vec2(dot(heights, xs), dot(heights, ys));
        float stretch = length(vec3(slope, 1.0)), twist = 4.0 * dot(heights, xs * ys);
        bool isFlat = abs(twist) < PLANE_TOLERANCE && stretch < MAX_SLOPE;
        // Past a convex edge of the point's own object, a plane would pass in front of it too.
        bool isCaster = all(greaterThan(heights, ownQuad + dot(ownSlope, corner - center) + tolerance));
        float height = dot(heights, vec4(0.25)) + dot(slope, center - corner);
        isCaster = isCaster || isEdgeOn && isCovered;
        // Beside a rug, which is level with the floor, a texel of the floor is proof enough of light.
        float reach = KERNEL_REACH * (isSeen ? min(stretch, length(slope - ownSlope)) : max(stretch, ownStretch));
        isBehind = isBehind || isFlat && isCaster && height > 0.0 && height < reach;
    }
    return isBehind;
}

#endif
