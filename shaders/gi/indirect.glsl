// The per-pixel images that every method of indirect light gives the lighting passes.
#ifndef INDIRECT_GLSL
#define INDIRECT_GLSL

#include "lib/common.glsl"

VARIANT(bool, INDIRECT) = false;

// Irradiance over π.
uniform texture2D indirectDiffuse;
// The scene's radiance under the specular lobe; and in alpha, the fraction of the lobe that sees the environment.
uniform texture2D indirectGlossy;
// The visibility of the lamps that cast a shadow but have no shadow map.
uniform texture2D indirectShadow;

VARIANT(bool, REFRACTED) = false;
// The radiance behind the first face of solid glass, and in alpha its transmittance to a backdrop. Alpha is negative
// where no ray was traced.
uniform texture2D indirectRefracted;

#endif
