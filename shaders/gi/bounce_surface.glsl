// As much of a material as bounced light depends on.
#ifndef BOUNCE_SURFACE_GLSL
#define BOUNCE_SURFACE_GLSL

#include "lib/surface.glsl"

struct BounceSurface {
    vec3 baseColor;
    float metallic, roughness, specularWeight;
};

// Its albedo under even light.
vec3 evenAlbedo(BounceSurface s) {
    return mix(s.baseColor, vec3(1.0), MEAN_SPECULAR_ALBEDO * s.specularWeight * (1.0 - s.metallic));
}

uvec3 packBounceSurface(BounceSurface s) {
    return uvec3(packUnorm2x16(s.baseColor.rg), packUnorm2x16(vec2(s.baseColor.b, s.metallic)),
        packUnorm2x16(vec2(s.roughness, s.specularWeight)));
}

BounceSurface unpackBounceSurface(uvec3 words) {
    vec2 second = unpackUnorm2x16(words.y), third = unpackUnorm2x16(words.z);
    return BounceSurface(vec3(unpackUnorm2x16(words.x), second.x), second.y, third.x, third.y);
}

#endif
