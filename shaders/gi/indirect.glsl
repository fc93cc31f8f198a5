// What a method of world-space indirect light hands the lighting passes, for each pixel.
#ifndef INDIRECT_GLSL
#define INDIRECT_GLSL

#include "lib/common.glsl"

VARIANT(bool, INDIRECT) = false;

// Irradiance over π.
uniform texture2D indirectDiffuse;
// The scene's radiance under the specular lobe; and in alpha, the share of the lobe that sees the environment.
uniform texture2D indirectGlossy;
// What gets through of the light of lamps that cast a shadow and have no map.
uniform texture2D indirectShadow;

#endif
