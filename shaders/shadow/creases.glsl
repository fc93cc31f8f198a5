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
// Faces within 35° of each other are taken as facets of one curved surface, which must not shadow each other.
const float MAX_CREASE_COSINE = 0.82;
// A face that is steeper than this, 80° from the light, has a plane that tells nothing of what is above it.
const float EDGE_ON_SLOPE = 5.7;

// Whether a flat caster passes just in front of a point that `seemsLit`, where the map does not show the point's own face.
bool isBehindCrease(Receiver r, bool seemsLit) {
    // A point right in a crease could be on either side, so it is moved along its own face toward the eye.
    const float TOWARD_EYE = 0.5;
    Tap tap = tapAt(r, (r.toEye - r.normal * dot(r.normal, r.toEye)) * (TOWARD_EYE * r.texelSize));
    vec2 center = tap.uvLayer.xy * mapSize(r), nearest = round(center);
    // From here on, depths are heights over the point, in texels' widths toward the light.
    float toHeight = 1.0 / (r.texelSize * (r.sun ? -r.toDepth.x : tap.depth / maxOf(abs(r.position))));
    vec2 ownSlope = tap.plane.xy / mapSize(r) * toHeight;
    float ownStretch = length(vec3(ownSlope, 1.0)), tolerance = PLANE_TOLERANCE * min(ownStretch, EDGE_ON_SLOPE);
    bool isEdgeOn = ownStretch > EDGE_ON_SLOPE, isSeen = false, isBehind = false;

    // The quad of texels around the point, and then, unless that settles it, the four around that one.
    const vec4 XS = vec4(-0.5, 0.5, -0.5, 0.5), YS = vec4(-0.5, -0.5, 0.5, 0.5);
    for (int k = -1; k < 4; k++) {
        vec2 corner = k < 0 ? nearest : nearest + 4.0 * vec2(k & 1, k >> 1) - 2.0;
        vec4 heights = (gatherDepths(r, tap, corner) - tap.depth) * toHeight;
        vec4 overOwn = heights - (ownSlope.x * XS + ownSlope.y * YS + dot(ownSlope, corner - center));
        bvec4 isOwn = lessThan(abs(overOwn), vec4(tolerance));
        // An edge-on face may be narrower than a texel, but if it is lit it has a texel beside it that lies lower.
        if (k < 0) isSeen = isEdgeOn ? any(lessThanEqual(heights, vec4(0.0))) : any(isOwn);

        vec2 slope = vec2(dot(heights, XS), dot(heights, YS));
        float stretch = length(vec3(slope, 1.0)), twist = 4.0 * dot(heights, XS * YS);
        bool isFlat = abs(twist) < PLANE_TOLERANCE && stretch < MAX_SLOPE;
        // Past a convex edge of the point's own object, a plane would pass in front of it too.
        bool isCaster = all(greaterThan(overOwn, vec4(tolerance))) || isEdgeOn && !isSeen;
        float height = dot(heights, vec4(0.25)) + dot(slope, center - corner);
        // Beside a rug, which is level with the floor, a texel of the floor is proof enough of light.
        float reach = KERNEL_REACH * (isSeen ? min(stretch, length(slope - ownSlope)) : max(stretch, ownStretch));
        bool isAtAngle = dot(slope, ownSlope) + 1.0 < MAX_CREASE_COSINE * stretch * ownStretch;
        isBehind = isFlat && isAtAngle && isCaster && height > 0.0 && height < reach;
        if (isBehind || !seemsLit || k < 0 && all(isOwn)) break;
    }
    return isBehind;
}

#endif
