// The radiance that a surface sends along a ray, from the light that the cache holds there.
#ifndef BOUNCE_GLSL
#define BOUNCE_GLSL

#include "gi/bounce_surface.glsl"
#include "gi/cache.glsl"
#include "lib/microfacet.glsl"

// A lobe is widened to this α, or the few rays that met a highlight would be fireflies. Kaplanyan and Dachsbacher 2013,
// "Path Space Regularization for Holistic and Robust Light Transport".
const float MIN_BOUNCE_ALPHA = 0.17;

// Splits a cell's light into an even part and a part from one direction, which is in xyz with its share in w. `mean` is
// the light's mean direction, which for even light is two thirds of the normal.
vec4 dominantLight(vec3 mean, vec3 normal) {
    // Solves |⅔ n + excess / share| = 1.
    vec3 excess = mean - normal * (2.0 / 3.0);
    float along = dot(excess, normal), share = 1.2 * along + sqrt(1.44 * along * along + 1.8 * dot(excess, excess));
    return vec4(normalizeOr(excess + normal * share * (2.0 / 3.0), normal), min(share, 1.0));
}

// `light` is that of the cell in `slot`. The specular lobe reflects the part that has a direction, so that sunlight
// glances off a desk toward one wall. It spreads the rest as if it were diffuse.
vec3 bouncedRadiance(BounceSurface s, vec3 normal, vec3 viewDir, vec3 light, int slot) {
    vec3 albedo = evenAlbedo(s);
    if (!hasFeature(SPECULAR)) return albedo * light;
    vec3 mean = imageLoad(cacheCells, slotAt(max(slot, 0), CELL_DIRECTION)).xyz / max(luminance(light), 1e-20);
    vec4 dominant = dominantLight(mean, normal);
    mat3 frame = basisAround(normal);
    // The cell's normal is only about this surface's, so its light is kept 6° above the horizon.
    const float MIN_COSINE = 0.1;
    vec3 wo = viewDir * frame, wi = dominant.xyz * frame;
    wi = normalize(vec3(wi.xy, max(wi.z, MIN_COSINE)));
    vec3 h = normalizeOr(wo + wi, vec3(0, 0, 1));
    vec2 alpha = vec2(length(vec2(alphaOf(s.roughness), MIN_BOUNCE_ALPHA)));
    float dielectric = s.specularWeight * (1.0 - s.metallic);
    vec3 f0 = s.baseColor * s.metallic + DEFAULT_F0 * dielectric;
    // Widening must lose no light, so Fresnel's term and the masking are those of the lobe's real width.
    float widened = 1.0 - alphaOf(s.roughness) / alpha.x, cosine = mix(dot(wo, h), wi.z, widened);
    vec3 fresnel = mix(f0, s.baseColor * s.metallic + dielectric, schlickWeight(cosine));
    wo.z = abs(wo.z);
    // The V term with no masking is 1 / (4 wo.z wi.z), which is kept finite at the horizon.
    float visibility = mix(V_Smith(wo, wi, alpha), 0.25 / (max(wo.z, MIN_COSINE) * wi.z), widened);
    vec3 glossy = PI * D_GGX(h, alpha) * visibility * fresnel;
    // A rough lobe is nearly even, and loses light that the even albedo keeps.
    float share = dominant.w * saturate(1.5 - 2.0 * alpha.x);
    return light * max(albedo + share * (glossy - s.baseColor * s.metallic - coatingAlbedo(s)), 0.0);
}

#endif
