#version 460
// Exposure, a tone curve and the sRGB transfer function. Alpha stays premultiplied.

#include "lib/sampling.glsl"

VARIANT(uint, CURVE) = TONE_MAP_NEUTRAL;

VARIANT(bool, METERED) = false;
// The picture is composited over the colour `behind`.
VARIANT(bool, OVER_COLOR) = false;

uniform texture2D radiance, meter;

layout(push_constant) uniform TonemapConstants {
    vec3 behind;
    float exposure;
    float dither;
};

layout(location = 0) out vec4 outColor;

// Khronos PBR Neutral, from its specification's equations.
vec3 neutral(vec3 c) {
    const float F90 = 0.04, START = 0.8 - F90, DESATURATION = 0.15;
    float least = minOf(c);
    c -= least <= 2.0 * F90 ? least - least * least / (4.0 * F90) : F90;
    float peak = max(maxOf(c), START), compressed = 1.0 - square(1.0 - START) / (peak + 1.0 - 2.0 * START);
    return mix(vec3(compressed), c * compressed / peak, 1.0 / (DESATURATION * (peak - compressed) + 1.0));
}

// Sobotka's AgX, with the polynomial that Wrensch 2023, "Minimal AgX Implementation", fits to its sigmoid.
vec3 agx(vec3 c) {
    const mat3 INSET = mat3(
        0.8424791, 0.0423282, 0.0423757,
        0.0784336, 0.8784686, 0.0784336,
        0.0792237, 0.0791661, 0.8791430);
    vec3 x = saturate((log2(max(INSET * c, 1e-10)) + 12.47393) / 16.5);
    vec3 curved = -0.00232 + x * (0.1191 + x * (0.4298 + x * (-6.868 + x * (31.96 + x * (-40.14 + x * 15.5)))));
    return pow(max(inverse(INSET) * curved, 1e-9), vec3(2.2));
}

// Narkowicz 2016, "ACES Filmic Tone Mapping Curve". The factor 0.6 undoes that fit's own exposure.
vec3 aces(vec3 c) {
    c *= 0.6;
    return c * (2.51 * c + 0.03) / (c * (2.43 * c + 0.59) + 0.14);
}

void main() {
    vec4 stored = texelFetch(radiance, ivec2(gl_FragCoord.xy), 0);
    float stops = METERED ? texelFetch(meter, ivec2(0), 0).r : 0.0;
    vec3 exposed = stored.rgb * exposure * exp2(stops);
    // A pixel can show no more light than its alpha, so a highlight on clear glass makes it more opaque.
    float alpha = saturate(max(stored.a, maxOf(exposed)));
    vec3 c = clampToHalf(exposed / max(alpha, 1e-4));
    if (CURVE == TONE_MAP_NEUTRAL) c = neutral(c);
    if (CURVE == TONE_MAP_AGX) c = agx(c);
    if (CURVE == TONE_MAP_ACES) c = aces(c);
    if (CURVE == TONE_MAP_REINHARD) c = c / (1.0 + c);
    if (CURVE == TONE_MAP_EXPOSURE) c = 1.0 - exp(-c);
    if (OVER_COLOR) {
        c = mix(behind, saturate(c), alpha);
        alpha = 1.0;
    }
    vec4 encoded = vec4(linearToSrgb(saturate(c)) + dither * (gradientNoise(gl_FragCoord.xy) - 0.5), 1.0) * alpha;
    // A device may store either of the two nearest levels, and NVIDIA's does not always take the nearer.
    outColor = round(encoded * 255.0) / 255.0;
}
