// Primary surface replacement: what a pixel of a mirror or of clear glass shows, for passes that take it as the pixel's
// own surface.
#ifndef REPLACEMENT_GLSL
#define REPLACEMENT_GLSL

#include "lib/common.glsl"

VARIANT(bool, REPLACED) = false;

// A geometry texel of `filter/geometry.glsl`: of the virtual surface behind a flat mirror, and of a curved mirror
// itself. w is 0 on other pixels, and `SHOWS_SKY` where the ray escapes.
uniform texture2D replacementGeometry;
const float SHOWS_SKY = -1.0;
// The real surface: a position just off it, and its packed normal.
uniform utexture2D replacementPoints;

bool isReplaced(ivec2 pixel) { return REPLACED && texelFetch(replacementGeometry, pixel, 0).w != 0.0; }

vec4 replacedGeometry(ivec2 pixel, vec4 own) {
    vec4 stored = REPLACED ? texelFetch(replacementGeometry, pixel, 0) : vec4(0.0);
    return stored.w == 0.0 ? own : stored.w == SHOWS_SKY ? vec4(0.0) : stored;
}

// Moves a point to where its light is gathered. Returns false if there is no surface there.
bool replacePoint(ivec2 pixel, inout vec3 position, inout vec3 normal) {
    if (!isReplaced(pixel)) return true;
    uvec4 stored = texelFetch(replacementPoints, pixel, 0);
    position = uintBitsToFloat(stored.xyz);
    normal = fromOctahedron(unpackSnorm2x16(stored.w));
    return texelFetch(replacementGeometry, pixel, 0).w != SHOWS_SKY;
}

#endif
