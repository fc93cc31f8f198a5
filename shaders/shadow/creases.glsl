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

// Whether a flat caster passes just in front of a point, where the map does not show the point's own face. The texels
// are those `around` the `lifted` point that the filters look up.
bool isBehindCrease(Receiver r, Tap lifted, Footprint around) {
    // A point right in a crease could be on either side, so it is moved along its own face toward the eye.
    const float TOWARD_EYE = 0.5;
    Tap tap = tapAt(r, (r.toEye - r.normal * dot(r.normal, r.toEye)) * (TOWARD_EYE * r.texelSize));
    vec2 center = tap.uvLayer.xy * mapSize(r);
    // From here on, depths are heights over the point, in texels' widths toward the light.
    float toHeight = 1.0 / (r.texelSize * (r.sun ? -r.toDepth.x : tap.depth / maxOf(abs(r.position))));
    vec2 ownSlope = tap.plane.xy / mapSize(r) * toHeight;
    float ownStretch = length(vec3(ownSlope, 1.0)), tolerance = PLANE_TOLERANCE * min(ownStretch, EDGE_ON_SLOPE);
    const vec4 XS = vec4(-0.5, 0.5, -0.5, 0.5), YS = vec4(-0.5, -0.5, 0.5, 0.5);
    vec2 toCorner = around.corner - center;
    vec4 heights = (innerQuad(around) - tap.depth) * toHeight, ownQuad = ownSlope.x * XS + ownSlope.y * YS;
    vec4 offOwn = abs(heights - ownQuad - dot(ownSlope, toCorner));
    // An edge-on face may be narrower than a texel, but if it is lit it has a texel beside it that lies lower.
    bool isEdgeOn = ownStretch > EDGE_ON_SLOPE;
    float lowest = min(minOf(heights.xyz), heights.w), nearest = min(minOf(offOwn.xyz), offOwn.w) - tolerance;
    bool isSeen = (isEdgeOn ? lowest : nearest) <= 0.0;

    // Each of these has a component for each quad.
    mat4 texels = transpose(mat4(around.quads[0], around.quads[1], around.quads[2], around.quads[3]));
    vec4 x = toCorner.x + 2.0 * XS, y = toCorner.y + 2.0 * YS;
    vec4 mean = (0.25 * (texels[0] + texels[1] + texels[2] + texels[3]) - tap.depth) * toHeight;
    vec4 top = texels[1] - texels[0], bottom = texels[3] - texels[2], slopeX = 0.5 * toHeight * (top + bottom);
    vec4 slopeY = 0.5 * toHeight * (texels[2] - texels[0] + (texels[3] - texels[1]));
    vec4 stretch = sqrt(slopeX * slopeX + slopeY * slopeY + 1.0), height = mean - slopeX * x - slopeY * y;
    // Each condition holds where its margin is above zero. On a CPU, margins are far quicker than a chain of `&&`.
    vec4 isFlat = min(PLANE_TOLERANCE - toHeight * abs(top - bottom), MAX_SLOPE - stretch);
    vec4 isAtAngle = MAX_CREASE_COSINE * ownStretch * stretch - (slopeX * ownSlope.x + slopeY * ownSlope.y + 1.0);
    vec4 isNear = min(height, KERNEL_REACH * max(stretch, isSeen ? 0.0 : ownStretch) - height);
    // Past a convex edge of the point's own object, a plane would pass in front of it too. So the quad's lowest texel
    // must be above the point's plane.
    vec4 isCaster = mean - ownSlope.x * x - ownSlope.y * y - tolerance
        - 0.5 * (abs(slopeX - ownSlope.x) + abs(slopeY - ownSlope.y));
    isCaster = max(isCaster, float(isEdgeOn) - float(isSeen));
    vec4 margins = min(min(isFlat, isAtAngle), min(isNear, isCaster));
    // The two points of a lamp's receiver can fall on different faces of its cube.
    return max(maxOf(margins.xyz), margins.w) > abs(tap.uvLayer.z - lifted.uvLayer.z) * MAX_SLOPE;
}

#endif
