// A material's record, as `device_scene/material.rs` packs it. The includer defines
//     vec4 materialRow(int row);
#ifndef MATERIAL_GLSL
#define MATERIAL_GLSL

#include "lib/surface.glsl"

const int MATERIAL_ROWS = 48;
const int ROW_BASE_COLOR = 0;
const int ROW_EMISSION = 1;      // nits; alpha cutoff
const int ROW_FACTORS = 2;       // metallic, roughness, normal scale, occlusion strength
const int ROW_SPECULAR = 3;      // the dielectric's F0; its weight
const int ROW_GLASS = 4;         // index of refraction, transmission, thickness, anisotropy's rotation
const int ROW_ABSORPTION = 5;    // per metre; mean emitted luminance
const int ROW_COAT = 6;          // weight, roughness, normal scale; the sheen's roughness
const int ROW_SHEEN = 7;         // colour; anisotropy
const int ROW_PHONG = 8;         // Ks; Ns, or 0 to derive both
const int ROW_AMBIENT = 9;       // Ka over Kd
const int ROW_IDENTITY = 10;     // index, features, maps
const int ROW_MAPS = 12;         // two for each: a 2x2 matrix; offset, sampling bits, texture

vec4 materialRow(int row);

bool has(uint feature) { return compiled(feature) && (uint(materialRow(ROW_IDENTITY).y) & feature) != 0u; }

// The parts of a surface that no map changes, given the parts that maps do.
void applyUnmapped(inout Surface s) {
    if (compiled(TINTED_SPECULAR)) {
        vec4 specular = materialRow(ROW_SPECULAR);
        s.dielectricF0 = specular.rgb;
        s.specularWeight = specular.a;
    }
    if (!compiled(SPECULAR)) s.specularWeight = 0.0;
    if (SHADING != PBR) {
        // The Blinn-Phong exponent with a Beckmann lobe's width, from Walter et al. 2007. Phong's is a quarter of it.
        float matching = clamp(2.0 / max(square(square(s.roughness)), 1e-6) - 2.0, 1.0, 2048.0);
        vec3 peak = mix(s.dielectricF0 * s.specularWeight, s.baseColor, s.metallic) * (matching + 8.0) / 8.0;
        vec4 given = materialRow(ROW_PHONG);
        s.specularColor = given.a > 0.0 ? given.rgb : peak / max(maxOf(peak), 1.0);
        s.shininess = given.a > 0.0 ? given.a : SHADING == BLINN_PHONG ? matching : max(matching / 4.0, 1.0);
        s.ambientColor = s.baseColor * materialRow(ROW_AMBIENT).rgb;
    }
}

#endif
