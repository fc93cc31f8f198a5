// Which glass a shadow ray passes through.
#ifndef GLASS_SHADOWS_GLSL
#define GLASS_SHADOWS_GLSL

#include "lib/common.glsl"

// Shadow rays from lights go straight through solid and rough glass too, and not only through clear panes.
VARIANT(bool, GLASS_SHADOWS) = false;

bool passesShadowRays(float thickness, float roughness) {
    return GLASS_SHADOWS || thickness == 0.0 && roughness < SMOOTH_ROUGHNESS;
}

#endif
