// A material at one point, and which parts of the material model are compiled in.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL

#include "lib/common.glsl"

// The bits of `device_scene::Features`. A rasterised draw has its material's; the tracers have those of the whole scene.
layout(constant_id = 0) const uint FEATURES = 0u;
const uint MASK = 1u, BLEND = 2u, SPECULAR = 4u, TINTED_SPECULAR = 8u, EMISSION = 16u, TRANSMISSION = 32u, COAT = 64u,
    SHEEN = 128u, ANISOTROPY = 256u, UNLIT = 512u, FLAT = 1024u, VERTEX_COLOR = 2048u, UV_TRANSFORM = 4096u,
    ONE_SIDED = 8192u, EMITS_BEHIND = 16384u, DRAWN_FORWARD = 32768u;
#define compiled(feature) ((FEATURES & (feature)) != 0u)

// `settings::Shading`.
layout(constant_id = 1) const uint SHADING = 0u;
const uint PBR = 0u, BLINN_PHONG = 1u, PHONG = 2u, GOURAUD = 3u, LAMBERT = 4u, HALF_LAMBERT = 5u;

struct Surface {
    vec3 position;
    vec3 normal;         // for shading; like faceNormal, on the side that is seen
    vec3 faceNormal;
    vec3 baseColor;
    float alpha;
    float metallic;
    float roughness;
    float occlusion;
    vec3 emission;
    vec3 dielectricF0;
    float specularWeight;
    float transmission;
    float eta;           // the index of refraction behind the surface, over that in front
    float thickness;     // zero for a thin wall
    float coat;
    float coatRoughness;
    vec3 coatNormal;
    vec3 sheenColor;
    float sheenRoughness;
    float anisotropy;
    vec3 tangent;        // the direction in which the surface is rougher
    // For the classic shading models.
    vec3 ambientColor;
    vec3 specularColor;
    float shininess;
};

// A plain dielectric.
Surface plainSurface(vec3 position, vec3 normal, vec3 faceNormal, vec3 baseColor, float metallic, float roughness) {
    return Surface(position, normal, faceNormal, baseColor, 1.0, metallic, roughness, 1.0, vec3(0.0), vec3(0.04), 1.0,
        0.0, 1.5, 0.0, 0.0, 0.0, normal, vec3(0.0), 0.0, 0.0, basisAround(normal)[0], baseColor, vec3(0.0), 1.0);
}

#endif
