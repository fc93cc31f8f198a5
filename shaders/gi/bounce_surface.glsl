// As much of a material as bounced light depends on.
#ifndef BOUNCE_SURFACE_GLSL
#define BOUNCE_SURFACE_GLSL

#include "lib/surface.glsl"

struct BounceSurface {
    vec3 baseColor;
    float metallic, roughness, specularWeight;
    float f0;   // of the dielectric
};

// What its dielectric's specular lobe reflects of even light: F0 + (1 - F0) / 21 if it is smooth, and about F0 if it is
// rough.
float coatingAlbedo(BounceSurface s) {
    return mix(s.f0, 1.0, (1.0 - smoothstep(0.1, 0.9, s.roughness)) / 21.0) * s.specularWeight * (1.0 - s.metallic);
}

// Its albedo under even light.
vec3 evenAlbedo(BounceSurface s) { return mix(s.baseColor, vec3(1.0), coatingAlbedo(s)); }

uvec3 packBounceSurface(BounceSurface s) {
    return uvec3(packUnorm2x16(s.baseColor.rg), packUnorm2x16(vec2(s.baseColor.b, s.metallic)),
        packUnorm4x8(vec4(s.roughness, s.specularWeight, sqrt(s.f0), 0.0)));
}

BounceSurface unpackBounceSurface(uvec3 words) {
    vec2 second = unpackUnorm2x16(words.y);
    vec4 third = unpackUnorm4x8(words.z);
    return BounceSurface(vec3(unpackUnorm2x16(words.x), second.x), second.y, third.x, third.y, square(third.z));
}

#endif
