// The rest of forward shading after direct light: ambient light, emission, refraction and alpha.
#ifndef FORWARD_GLSL
#define FORWARD_GLSL

#include "bilateral/upsample.glsl"
#include "draw/mesh_fragment.glsl"
#include "ibl/ambient.glsl"
#include "lib/direct.glsl"

// The scene colour so far, with a chain of blurred mips for rough refraction.
uniform texture2D backdrop;

layout(location = 0) out vec4 outColor;

// Screen-space refraction: the radiance seen through glass, and in `backdropWeight` the transmittance to a plain or
// transparent background. A solid refracts the ray over its thickness, as KHR_materials_volume suggests.
vec3 transmitted(ShadingPoint at, float eta, out vec3 backdropWeight) {
    Surface s = at.surface;
    float pathLength = s.thickness * inPosition.w;
    vec3 inside = pathLength > 0.0 ? normalizeOr(refract(-at.viewDir, at.bsdf.frame[2], 1.0 / eta), -at.viewDir)
        : -at.viewDir;
    vec4 clip = view.worldToClip * vec4(s.position + inside * pathLength, 1.0);
    vec2 pixel = clip.w > 0.0 ? toScreen(clip).xy : gl_FragCoord.xy;
    float roughness = s.roughness * sqrt(saturate(2.0 * s.eta - 2.0));
    // What lies behind is taken to be a quarter of the view's height away.
    float mip = log2(1.0 + 0.5 * square(roughness) * view.size.y);
    vec4 behind = textureLod(sampler2D(backdrop, trilinearSampler), pixel / view.size, mip);
    vec3 absorbed = exp(-materialRow(ROW_ABSORPTION).rgb * pathLength * view.metresPerUnit);
    vec3 transmittance = at.bsdf.glass * at.bsdf.coatTransmittance * at.bsdf.transmissionColor * absorbed;
    backdropWeight = transmittance * (1.0 - behind.a);
    return transmittance * behind.rgb;
}

void writeColor(ShadingPoint at, vec3 direct) {
    Surface s = at.surface;
    float visibility = ambientVisibility(gl_FragCoord.xy, s.position, s.normal);
    vec3 color = direct + ambientAndEmitted(s, at.bsdf, at.viewDir, visibility);
    float alpha = 1.0;
    if (hasFeature(TRANSMISSION)) {
        vec3 etas = at.bsdf.etas, backdropWeight, behind = transmitted(at, etas.g, backdropWeight);
        if (hasFeature(DISPERSION)) {
            vec3 redWeight, blueWeight;
            behind.rb = vec2(transmitted(at, etas.r, redWeight).r, transmitted(at, etas.b, blueWeight).b);
            backdropWeight.rb = vec2(redWeight.r, blueWeight.b);
        }
        vec4 traced = REFRACTED ? texelFetch(indirectRefracted, ivec2(gl_FragCoord.xy), 0) : vec4(-1.0);
        if (REFRACTED && traced.a >= 0.0) {
            // The ray has had the tint of every face but this one.
            vec3 transmittance = at.bsdf.glass * at.bsdf.coatTransmittance * sqrt(at.bsdf.transmissionColor);
            behind = transmittance * traced.rgb;
            backdropWeight = transmittance * traced.a;
        }
        vec4 seen = ON_BACKDROP ? backdropThrough(backdropWeight) : vec4(0.0);
        color += behind + seen.rgb;
        alpha += seen.a;
    }
    if (hasFeature(UNLIT)) color = s.baseColor * view.preExposure;
    if (hasFeature(MASK) && s.alpha == 0.0) discard;
    outColor = vec4(clampToHalf(color), alpha) * (hasFeature(BLEND) ? s.alpha : 1.0);
}

#endif
