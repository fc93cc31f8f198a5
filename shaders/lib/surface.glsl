// A material at one point, and which parts of the material model are compiled in.
#ifndef SURFACE_GLSL
#define SURFACE_GLSL

#include "lib/common.glsl"

// The bits of `Features`. A rasterised draw has its material's; the tracers have those of the whole scene.
VARIANT(uint, FEATURES) = 0u;
#define hasFeature(feature) ((FEATURES & (feature)) != 0u)
// Light passes through the surface.
#define TRANSMITS (TRANSMISSION | DIFFUSE_TRANSMISSION)

VARIANT(uint, SHADING) = SHADING_PBR;

// What a dielectric of glTF's default index reflects head on: ((1.5 - 1) / (1.5 + 1))².
const float DEFAULT_IOR = 1.5, DEFAULT_F0 = 0.04;

struct Surface {
    vec3 position;
    vec3 normal;         // for shading; like geometricNormal, on the side that is seen
    vec3 geometricNormal;
    vec3 baseColor;
    float alpha;
    float metallic;
    vec3 edgeColor;      // the metal's F90, as the base colour is its F0
    float multipleScattering;   // the weight of the metal's
    float roughness;
    float occlusion;
    vec3 emission;
    vec3 dielectricF0;
    float specularWeight;
    float transmission;
    float eta;           // the index of refraction behind the surface, over that in front
    float thickness;     // zero for a thin wall
    float dispersion;    // 20 over the Abbe number
    float diffuseTransmission;
    vec3 diffuseTransmissionColor;
    float film;
    float filmIor;
    float filmThickness; // in nanometres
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
Surface plainSurface(vec3 position, vec3 normal, vec3 geometricNormal, vec3 baseColor, float metallic,
    float roughness) {
    Surface s;
    s.position = position;
    s.normal = s.coatNormal = normal;
    s.geometricNormal = geometricNormal;
    s.tangent = basisAround(normal)[0];
    s.baseColor = s.ambientColor = baseColor;
    s.metallic = metallic;
    s.edgeColor = vec3(1.0);
    s.multipleScattering = 1.0;
    s.roughness = roughness;
    s.dielectricF0 = vec3(DEFAULT_F0);
    s.eta = DEFAULT_IOR;
    s.alpha = s.occlusion = s.specularWeight = s.shininess = 1.0;
    s.transmission = s.thickness = s.coat = s.coatRoughness = s.sheenRoughness = s.anisotropy = 0.0;
    s.dispersion = s.diffuseTransmission = s.film = s.filmThickness = 0.0;
    s.filmIor = 1.0;
    s.emission = s.sheenColor = s.diffuseTransmissionColor = s.specularColor = vec3(0.0);
    return s;
}

#endif
