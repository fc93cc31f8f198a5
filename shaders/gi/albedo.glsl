// Reads a `BounceSurface` from the current material.
#ifndef ALBEDO_GLSL
#define ALBEDO_GLSL

#include "gi/bounce_surface.glsl"
#include "rays/hit.glsl"

BounceSurface bounceSurfaceAt(vec3 baseColor, vec4 uvs) {
    vec2 factors = materialRow(ROW_FACTORS).xy * map(SLOT_METALLIC_ROUGHNESS, uvs).bg;
    vec4 specular = hasFeature(SPECULAR) && !materialHas(UNLIT) ? materialRow(ROW_SPECULAR) : vec4(0.0);
    return BounceSurface(saturate(baseColor), factors.x, factors.y, specular.w, luminance(specular.rgb));
}

#endif
