// As much of a material as bounced light depends on.
#ifndef BOUNCE_SURFACE_GLSL
#define BOUNCE_SURFACE_GLSL

#include "lib/surface.glsl"

struct BounceSurface {
    vec3 baseColor;
    float metallic, roughness, specularWeight;
};

// What its dielectric's specular lobe reflects of even light: 0.04 + 0.96 / 21 if it is smooth, and less than half of that
// if it is rough.
float coatingAlbedo(BounceSurface s) {
    const float SMOOTH = 0.086, ROUGH = 0.035;
    return mix(SMOOTH, ROUGH, smoothstep(0.1, 1.0, s.roughness)) * s.specularWeight * (1.0 - s.metallic);
}

// Its albedo under even light.
vec3 evenAlbedo(BounceSurface s) { return mix(s.baseColor, vec3(1.0), coatingAlbedo(s)); }

uvec3 packBounceSurface(BounceSurface s) {
    return uvec3(packUnorm2x16(s.baseColor.rg), packUnorm2x16(vec2(s.baseColor.b, s.metallic)),
        packUnorm2x16(vec2(s.roughness, s.specularWeight)));
}

BounceSurface unpackBounceSurface(uvec3 words) {
    vec2 second = unpackUnorm2x16(words.y), third = unpackUnorm2x16(words.z);
    return BounceSurface(vec3(unpackUnorm2x16(words.x), second.x), second.y, third.x, third.y);
}

#endif
