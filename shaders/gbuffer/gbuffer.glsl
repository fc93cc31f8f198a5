// The G-buffer: 16 bytes a pixel beside depth. Parameters that no texture varies are looked up by the material's index.
//
//     normals    RGBA16   the shading normal and the face's, octahedral
//     material   RGBA8    roughness, metallic, and a 16-bit index
//     albedo     RGBA8    the square root of the base colour, and baked occlusion
//     emission   RGBA16F  only if something emits
#ifndef GBUFFER_GLSL
#define GBUFFER_GLSL

#include "lib/material_table.glsl"
#include "lib/view.glsl"

uniform texture2D gDepth, gNormals, gMaterial, gAlbedo, gEmission;

vec3 unpackNormal(vec2 stored) { return fromOctahedron(stored * 2.0 - 1.0); }

float distanceAt(ivec2 pixel) { return viewDistance(texelFetch(gDepth, pixel, 0).r); }

// A bound on the error of a position reconstructed from depth. The rasteriser's vertex snapping adds under a tenth of a
// pixel, and rounding under 1e-5 of the vicinity. In a wide scene the eye or the far plane may be so distant that eight
// ulps of that distance are more. A level of detail adds its own error.
float reconstructionError(ivec2 pixel) {
    float distance = distanceAt(pixel), longest = max(distance, view.depthToDistance.x);
    return (0.1 + view.lodError) * pixelWidth(distance) + max(1e-5, 5e-7 * longest);
}

// The normal and view distance that filters stop at edges by.
vec4 depthNormalAt(ivec2 pixel) {
    float depth = nearestTexel(gDepth, pixel).r;
    vec3 normal = unpackNormal(nearestTexel(gNormals, pixel).xy);
    return depth > 0.0 ? vec4(normal, viewDistance(depth)) : vec4(0.0, 0.0, 0.0, SKY_DISTANCE);
}

// A pixel's roughness and how metallic it is. Sets `currentMaterial`.
vec2 decodeMaterial(ivec2 pixel) {
    vec4 material = texelFetch(gMaterial, pixel, 0);
    currentMaterial = int(dot(material.ba, vec2(255.0, 255.0 * 256.0)) + 0.5);
    return material.rg;
}

// The surface as the light pre-pass's thin G-buffer describes it. Sets `currentMaterial`.
Surface decodeThinGBuffer(ivec2 pixel, vec3 baseColor) {
    vec4 normals = texelFetch(gNormals, pixel, 0);
    vec2 material = decodeMaterial(pixel);
    Surface s = plainSurface(positionAt(vec2(pixel) + 0.5, distanceAt(pixel)), unpackNormal(normals.xy),
        unpackNormal(normals.zw), baseColor, material.g, material.r);
    applyUntexturedParameters(s);
    return s;
}

Surface decodeGBuffer(ivec2 pixel) {
    vec4 albedo = texelFetch(gAlbedo, pixel, 0);
    Surface s = decodeThinGBuffer(pixel, albedo.rgb * albedo.rgb);
    s.occlusion = albedo.a;
    if (hasFeature(EMISSION)) s.emission = texelFetch(gEmission, pixel, 0).rgb;
    return s;
}

#endif
