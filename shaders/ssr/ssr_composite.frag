#version 460
// Swaps ambient light for what screen-space rays found. It is added to the lit image, and so may be negative.

#include "bilateral/upsample.glsl"
#include "gbuffer/gbuffer.glsl"
#include "ibl/ambient.glsl"

// Pixels to a texel of each signal, or 0 if there is none.
VARIANT(uint, REFLECTION_STRIDE) = 0u;
VARIANT(bool, BOUNCE) = false;

uniform texture2D reflections, bounce;

layout(push_constant) uniform CompositeConstants { float bounceIntensity; };

layout(location = 0) out vec4 outColor;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Surface s = storedSurface(pixel);
    s.roughness = max(s.roughness, MIN_RASTER_ROUGHNESS);
    vec3 toEye = towardEye(s.position), change = vec3(0.0);
    Bsdf b = prepareBsdf(s, toEye, false);
    vec4 weights = upsampleWeights(gl_FragCoord.xy, s.position, s.normal);
    float occlusion = ambientOcclusion(s, ambientVisibility(gl_FragCoord.xy, s.position, s.normal));
    Ambient ambient = occludedAmbient(s, b, toEye, occlusion);
    if (REFLECTION_STRIDE > 0u) {
        vec4 found = REFLECTION_STRIDE == 1u ? texelFetch(reflections, pixel, 0)
            : around(reflections, gl_FragCoord.xy) * weights;
        change += b.specularAlbedo * (found.rgb - found.a * ambient.glossy);
    }
    if (BOUNCE) {
        // Rays and SSAO see the same occluders, so the darker of the two counts and not their product.
        vec4 found = around(bounce, gl_FragCoord.xy) * weights;
        float open = min(1.0, (1.0 - found.a) / max(occlusion, 1e-3));
        change += diffuseResponse(s, b) * (bounceIntensity * s.occlusion * found.rgb - (1.0 - open) * ambient.diffuse);
    }
    // The G-buffer knows neither of layers over the base, nor that nothing lights an unlit surface.
    bool unchanged = has(UNLIT) || !has(SPECULAR) && !BOUNCE || texelFetch(gDepth, pixel, 0).r == 0.0;
    outColor = vec4(unchanged ? vec3(0.0) : clamp(change, -HALF_MAX, HALF_MAX), 0.0);
}
