// A material's record, as `device_scene/material.rs` packs it. The includer defines
//     vec4 materialRow(int row);
#ifndef MATERIAL_GLSL
#define MATERIAL_GLSL

#include "lib/surface.glsl"

vec4 materialRow(int row);

bool materialHas(uint feature) { return hasFeature(feature) && (uint(materialRow(ROW_IDENTITY).y) & feature) != 0u; }

// How one of the material's maps is read.
struct MapSampling {
    bool secondUvs, extraUvs;
    ivec2 wrap;
    bool nearest, noMips;
    int image;
};

MapSampling mapSampling(int slot) {
    ivec2 row = ivec2(materialRow(ROW_MAPS + 2 * slot + 1).zw);
    ivec2 wrap = ivec2(row.x >> WRAP_U_SHIFT, row.x >> WRAP_V_SHIFT) & 3;
    bvec4 bits = notEqual(row.x & ivec4(SECOND_UVS_BIT, EXTRA_UVS_BIT, NEAREST_BIT, NO_MIPS_BIT), ivec4(0));
    return MapSampling(bits.x, bits.y, wrap, bits.z, bits.w, row.y);
}

// The parts of a surface that no map changes, given the parts that maps do.
void applyUntexturedParameters(inout Surface s) {
    if (hasFeature(TINTED_SPECULAR)) {
        vec4 specular = materialRow(ROW_SPECULAR);
        s.dielectricF0 = specular.rgb;
        s.specularWeight = specular.a;
    }
    if (hasFeature(EDGE_COLOR)) {
        vec4 edge = materialRow(ROW_EDGE);
        s.edgeColor = saturate(edge.rgb * mix(vec3(1.0), s.baseColor, edge.a));
        s.multipleScattering = materialRow(ROW_DISPERSION).y;
    }
    if (!hasFeature(SPECULAR)) s.specularWeight = 0.0;
    if (SHADING != SHADING_PBR) {
        // The Blinn-Phong exponent with a Beckmann lobe's width, from Walter et al. 2007. Phong's is a quarter of it.
        float matching = clamp(2.0 / max(square(square(s.roughness)), 1e-6) - 2.0, 1.0, 2048.0);
        vec3 peak = mix(s.dielectricF0 * s.specularWeight, s.baseColor, s.metallic) * (matching + 8.0) / 8.0;
        vec4 given = materialRow(ROW_PHONG);
        s.specularColor = given.a > 0.0 ? given.rgb : peak / max(maxOf(peak), 1.0);
        s.shininess = given.a > 0.0 ? given.a : SHADING == SHADING_BLINN_PHONG ? matching : max(matching / 4.0, 1.0);
        s.ambientColor = s.baseColor * materialRow(ROW_AMBIENT).rgb;
    }
}

#endif
