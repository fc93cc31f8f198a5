#version 460
// Brings the grid's light to every pixel. It restores the detail that the grid is too coarse for: smooth or mapped
// normals, and contact shadows.

#include "bilateral/upsample.glsl"
#include "gbuffer/gbuffer.glsl"
#include "gi/upsampling.glsl"
#include "reflections/signal.glsl"

// Whether there is a signal of reflections on the grid.
VARIANT(bool, GLOSSY_RAYS) = false;

uniform texture2D light, gradient, lamps, shadowed, reflected, lobe;

// `gi/indirect.glsl` says what these are.
layout(location = 0) out vec4 outDiffuse;
layout(location = 1) out vec4 outGlossy;
layout(location = 2) out vec4 outShadow;

// The most that the gradient may change the light by, either way. One light at the horizon would have no bound.
const float MAX_TILT = 0.8;
// SSAO may make a pixel this much brighter than its neighbours.
const float MAX_AO_DETAIL = 1.2;
// SSAO squares its visibility by default, and ignores the light that an occluder reflects.
const float AO_DETAIL_POWER = 0.5;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 normals = texelFetch(gNormals, pixel, 0);
    float distance = distanceAt(pixel);
    vec3 normal = unpackNormal(normals.xy), position = positionAt(gl_FragCoord.xy, distance);
    UpsamplingTaps taps = upsamplingTaps(GeometrySample(position, unpackNormal(normals.zw), distance, 1.0));

    vec3 irradiance = upsampled(light, taps).rgb;
    vec4 slope = upsampled(gradient, taps);
    // Rays have found the occlusion already, but blurred. SSAO divided by its own blur adds only the lost detail. The
    // 0.05 on both sides keeps a crevice's noise from growing.
    float aoDetail = (ambientVisibility(gl_FragCoord.xy, position, normal) + 0.05) / (slope.w + 0.05);
    aoDetail = SSAO ? min(pow(aoDetail, AO_DETAIL_POWER), MAX_AO_DETAIL) : 1.0;
    // E(n) = E + ∇E · n, with a rotational gradient as in Ward and Heckbert 1992, "Irradiance Gradients".
    float tilt = 1.0 + clamp(dot(slope.xyz, normal) / max(luminance(irradiance), 1e-30), -MAX_TILT, MAX_TILT);
    outDiffuse = vec4(clampToHalf(irradiance * tilt * aoDetail), 1.0);
    // The ratio estimator of Heitz et al. 2018, "Combining Analytic Direct Illumination and Stochastic Shadows".
    vec3 visibility = RAY_SHADOWS ? upsampled(shadowed, taps).rgb / (upsampled(lamps, taps).rgb + 1e-30) : vec3(0.0);
    outShadow = vec4(saturate(visibility), 1.0);
    outGlossy = GLOSSY_RAYS ? glossyLight(upsampled(reflected, taps).rgb, upsampled(lobe, taps), outDiffuse.rgb)
        : vec4(outDiffuse.rgb, 0.0);
}
