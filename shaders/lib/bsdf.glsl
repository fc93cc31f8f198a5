// The one material model: glTF's metallic-roughness with its extensions, made reciprocal and energy-preserving.
//
// A metal, a plastic and a glass are mixed, under an optional thin film, sheen and clear coat. The light that
// single-scattering GGX loses comes back as a broad lobe, and the plastic's diffuse base gets what its specular layer
// lets through, both after Kulla and Conty 2017, "Revisiting Physically Based Shading at Imageworks". The metal's
// Fresnel term is Schlick's, from the base colour to the edge colour, as in MaterialX's generalized_schlick_bsdf.
#ifndef BSDF_GLSL
#define BSDF_GLSL

#include "lib/microfacet.glsl"
#include "lib/surface.glsl"
#include "lib/thin_film.glsl"

// The slices that `shared/constants.rs` lists, stacked vertically. As separate images, their descriptors would take
// more scalar registers than the path tracer has left on a GPU.
uniform texture2D brdfTable;

// The cosine-weighted mean of Schlick's weight is 2 ∫ (1 - μ)⁵ μ dμ = 1 / 21.
const float INVERSE_MEAN_SCHLICK = 21.0;
// A smooth coat's hemispherical albedo is 0.04 + 0.96 / 21 = 0.086, and a rough coat's is about half of that. This
// value lies between them.
const float MEAN_COAT_ALBEDO = 0.06;
// The minimum cosine between a shading normal and the view direction: a tenth of a degree above the horizon.
const float MIN_VIEW_COSINE = 0.002;

// A thin film over a base of reflectance `f0`.
struct Film {
    float ior, thickness;
    vec3 f0;   // of the metal and the dielectric, mixed
    float weight;
};

struct Bsdf {
    mat3 frame;
    vec3 wo;                     // toward the viewer, in `frame`
    vec2 alpha;
    float roughness;             // the isotropic roughness that indexes the tables
    // The colours of the four lobes of `evaluateLobes`.
    vec3 diffuse, f0, f90, multiScatter;
    vec3 layerAlbedo;            // the plastic's specular layer has the albedo dot(layerAlbedo, (1, table.xy))
    // Directional albedos toward the viewer.
    vec3 diffuseAlbedo, specularAlbedo;
    float glass;                 // the glass's weight in the mix
    float specularWeight;
    float eta;                   // 0 for a thin wall
    vec3 transmissionColor;
    vec3 etas;                   // for red, green and blue; set for a thin wall too
    vec3 channelProbabilities;   // the probability of refracting by each of `etas`
    vec3 diffuseTransmission;    // that lobe's colour
    vec3 diffuseTransmissionAlbedo;
    Film film;
    vec3 filmAlbedo;             // the film's part of `specularAlbedo`
    float coatTransmittance;     // 1 - coatAlbedo
    float coat, coatRoughness, coatAlbedo;
    mat3 coatFrame;
    vec3 coatWo;
    vec3 sheen;
    float sheenRoughness, sheenAlbedo;
};

float tableColumn(float cosine) { return sqrt(saturate(cosine)) * (TABLE_SIZE - 1.0); }

vec4 brdfSlice(float slice, float column, float roughness) {
    vec2 texel = vec2(column, roughness * (TABLE_SIZE - 1.0) + slice * TABLE_SIZE) + 0.5;
    return bilinear(brdfTable, texel / vec2(TABLE_SIZE + 1, TABLE_SIZE * BRDF_SLICES));
}

// In xy: GGX's directional albedo under Schlick's weight, and its energy loss 1 - E(μ). In zw: the cosine-weighted
// means of both. Kulla and Conty 2017.
vec4 albedoTable(float cosine, float roughness) {
    return hasFeature(SPECULAR) ? brdfSlice(GGX_SLICE, tableColumn(cosine), roughness) : vec4(0.0);
}

float sheenAlbedo(float cosine, float roughness) { return brdfSlice(SHEEN_SLICE, tableColumn(cosine), roughness).z; }

float coatAlbedo(float cosine, float roughness) {
    vec4 table = albedoTable(cosine, roughness);
    return DEFAULT_F0 * (1.0 - table.y) + (1.0 - DEFAULT_F0) * table.x;
}

// The Fresnel term of multiple scattering: F_avg² E_avg / (1 - F_avg (1 - E_avg)). Kulla and Conty 2017.
vec3 multipleScattering(vec3 f0, vec3 f90, float meanLoss) {
    vec3 mean = f0 + (f90 - f0) / INVERSE_MEAN_SCHLICK;
    return mean * mean * (1.0 - meanLoss) / (1.0 - mean * meanLoss);
}

// An interpolated or mapped normal can face away from the viewer. This turns it just far enough back.
vec3 clampNormalToView(vec3 n, vec3 viewDir) {
    return normalize(n + viewDir * max(MIN_VIEW_COSINE - dot(n, viewDir), 0.0));
}

// The film's Fresnel term minus that of the bare surface. It may be negative.
vec3 filmFresnelDelta(Film film, float cosine) {
    vec3 bare = mix(film.f0, vec3(1.0), schlickWeight(cosine));
    return film.weight * (F_Film(cosine, film.f0, film.ior, film.thickness) - bare);
}

// Adds the film to `b`, and returns the fraction of light that still reaches the dielectric's base. As in
// KHR_materials_iridescence the fraction is grey, and follows the channel that the film reflects most. It is the
// minimum over three angles, so that it does not depend on direction and the BSDF stays reciprocal.
float addFilm(inout Bsdf b, Surface s, float opaque, float loss) {
    // From inside glass, only the metal and the plastic have a film.
    float dielectric = s.specularWeight * (s.eta < 1.0 ? opaque : 1.0 - s.metallic);
    // One film over the mix of both, and not one over each, keeps the tracer within a GPU's registers.
    vec3 f0 = mix(s.dielectricF0, s.baseColor, s.metallic / max(s.metallic + dielectric, 1e-9));
    b.film = Film(s.filmIor, s.filmThickness, f0, s.film * (s.metallic + dielectric));
    // A rough surface's visible microfacets face the viewer more than its normal does.
    float cosine = mix(b.wo.z, sqrt(0.5 + 0.5 * b.wo.z), b.alpha.y);
    b.filmAlbedo = max(filmFresnelDelta(b.film, cosine) * (1.0 - loss), -b.specularAlbedo);
    b.specularAlbedo += b.filmAlbedo;
    float gained = 0.0;
    Film onDielectric = Film(s.filmIor, s.filmThickness, s.dielectricF0, 1.0);
    [[unroll]] for (int third = 1; third <= 3; third++) {
        gained = max(gained, maxOf(filmFresnelDelta(onDielectric, float(third) / 3.0)));
    }
    return 1.0 - s.film * s.specularWeight * saturate(gained / (1.0 - min(maxOf(s.dielectricF0), 0.99)));
}

// The relative indices of refraction for red, green and blue, by KHR_materials_dispersion. Thin walls do not disperse.
vec3 dispersedEtas(Surface s) {
    float ior = max(s.eta, 1.0 / s.eta), halfSpread = s.thickness > 0.0 ? (ior - 1.0) * s.dispersion / 40.0 : 0.0;
    vec3 iors = max(ior + vec3(-halfSpread, 0.0, halfSpread), MIN_IOR);
    return s.eta < 1.0 ? 1.0 / iors : iors;
}

// Rasterisers have no refracted lobe. With `exactGlass` false, glass reflects as the plastic does.
Bsdf prepareBsdf(Surface s, vec3 viewDir, bool exactGlass) {
    Bsdf b;
    vec3 n = clampNormalToView(s.normal, viewDir);
    b.frame = basisAround(n);
    b.alpha = vec2(alphaOf(s.roughness));
    b.roughness = s.roughness;
    if (hasFeature(ANISOTROPY)) {
        vec3 t = normalizeOr(s.tangent - n * dot(n, s.tangent), b.frame[0]);
        b.frame = mat3(t, cross(n, t), n);
        b.alpha.x = mix(b.alpha.x, 1.0, square(s.anisotropy));
        // The tables are isotropic, so they are read at the root mean square of the two alphas.
        b.roughness = s.anisotropy > 0.0 ? sqrt(sqrt(0.5 * dot(b.alpha, b.alpha))) : s.roughness;
    }
    b.wo = viewDir * b.frame;
    b.wo.z = max(b.wo.z, 1e-4);

    // The weights of the transmissive and the opaque dielectric. The metal has the rest.
    float glass = (1.0 - s.metallic) * s.transmission, opaque = 1.0 - s.metallic - glass;
    float dielectricLayer = exactGlass ? opaque : opaque + glass, weight = s.specularWeight;
    vec4 table = albedoTable(b.wo.z, b.roughness);
    vec3 f0 = s.dielectricF0 * weight, multiScatterF = multipleScattering(f0, vec3(weight), table.w);
    b.f0 = s.metallic * s.baseColor + dielectricLayer * f0;
    b.f90 = s.metallic * s.edgeColor + dielectricLayer * weight;
    b.layerAlbedo = vec3(maxOf(f0), weight - maxOf(f0), maxOf(multiScatterF) - maxOf(f0));
    float transmitted = 1.0 - dot(b.layerAlbedo, vec3(1.0, table.xy));
    float meanTransmitted = 1.0 - dot(b.layerAlbedo, vec3(1.0, table.zw));
    vec3 metalMultiScatterF = s.multipleScattering * multipleScattering(s.baseColor, s.edgeColor, table.w);
    vec3 multiScatterAlbedo = (s.metallic * metalMultiScatterF + dielectricLayer * multiScatterF) * table.y;
    b.multiScatter = multiScatterAlbedo / (PI * max(table.w, 1e-5));
    b.specularAlbedo = b.f0 * (1.0 - table.y) + (b.f90 - b.f0) * table.x;
    b.film = Film(1.0, 0.0, vec3(0.0), 0.0);
    b.filmAlbedo = vec3(0.0);
    float filmTransmittance = hasFeature(IRIDESCENCE) ? addFilm(b, s, opaque, table.y) : 1.0;
    float diffused = opaque * transmitted * filmTransmittance, normalization = 1.0 / (PI * max(meanTransmitted, 1e-4));
    vec3 reflectedAlbedo = diffused * (1.0 - s.diffuseTransmission) * s.baseColor;
    b.diffuse = reflectedAlbedo * normalization;
    b.diffuseAlbedo = reflectedAlbedo + multiScatterAlbedo;
    b.diffuseTransmissionAlbedo = diffused * s.diffuseTransmission * s.diffuseTransmissionColor;
    b.diffuseTransmission = b.diffuseTransmissionAlbedo * normalization;

    b.glass = exactGlass ? glass : glass * transmitted;
    b.specularWeight = weight;
    b.eta = s.thickness > 0.0 ? s.eta : 0.0;
    b.etas = hasFeature(DISPERSION) ? dispersedEtas(s) : vec3(s.eta);
    b.channelProbabilities = vec3(1.0 / 3.0);
    // Light crosses two faces of a solid, and is tinted once in all.
    b.transmissionColor = filmTransmittance * (exactGlass && s.thickness > 0.0 ? sqrt(s.baseColor) : s.baseColor);

    b.sheen = s.sheenColor;
    b.sheenRoughness = s.sheenRoughness;
    b.sheenAlbedo = hasFeature(SHEEN) ? sheenAlbedo(b.wo.z, s.sheenRoughness) : 0.0;
    b.coat = s.coat;
    b.coatRoughness = s.coatRoughness;
    b.coatFrame = basisAround(clampNormalToView(s.coatNormal, viewDir));
    b.coatWo = viewDir * b.coatFrame;
    b.coatWo.z = max(b.coatWo.z, 1e-4);
    b.coatAlbedo = hasFeature(COAT) ? s.coat * coatAlbedo(b.coatWo.z, s.coatRoughness) : 0.0;
    b.coatTransmittance = 1.0 - b.coatAlbedo;
    return b;
}

// The albedo scaling of KHR_materials_sheen: the fraction of light that reaches the base. `albedo` is the sheen's
// toward the light.
float sheenScaling(Bsdf b, float albedo) { return saturate(1.0 - maxOf(b.sheen) * max(b.sheenAlbedo, albedo)); }

// Widens GGX to approximate a light whose angular radius has the sine `lightSize`, after Karis 2013, "Real Shading in
// Unreal Engine 4". The half vector turns half as far as the light.
vec2 widenedAlpha(vec2 alpha, float lightSize) { return min(sqrt(alpha * alpha + square(0.5 * lightSize)), 1.0); }

// The base's BRDF times the cosine, as four colourless lobes: diffuse, specular, specular times Schlick's weight, and
// multiple scattering. They can be summed over lights before `applyLobeColors`.
vec4 evaluateLobes(Bsdf b, vec3 wi, float lightSize) {
    float cosine = max(wi.z, 0.0);
    if (!hasFeature(SPECULAR)) return vec4(cosine, 0.0, 0.0, 0.0);
    vec2 alpha = widenedAlpha(b.alpha, lightSize), table = albedoTable(cosine, b.roughness).xy;
    vec3 h = normalizeOr(b.wo + wi, vec3(0, 0, 1));
    float specular = D_GGX(h, alpha) * V_Smith(b.wo, wi, alpha);
    float diffuse = 1.0 - dot(b.layerAlbedo, vec3(1.0, table));
    return cosine * vec4(diffuse, specular, specular * schlickWeight(dot(b.wo, h)), table.y);
}

vec3 applyLobeColors(Bsdf b, vec3 diffuse, vec3 specular, vec3 specularSchlick, vec3 multiScatter) {
    return b.diffuse * diffuse + b.f0 * specular + (b.f90 - b.f0) * specularSchlick + b.multiScatter * multiScatter;
}

// The diffuse transmission lobe times the cosine.
vec3 diffuseTransmissionLobe(Bsdf b, vec3 wi) {
    if (!hasFeature(DIFFUSE_TRANSMISSION)) return vec3(0.0);
    float cosine = max(-wi.z, 0.0);
    return b.diffuseTransmission * cosine * (1.0 - dot(b.layerAlbedo, vec3(1.0, albedoTable(cosine, b.roughness).xy)));
}

// In rgb: the BRDFs of the film, the sheen and the coat, times the cosine. In w: the fraction of light that passes
// these layers to the base and back.
vec4 evaluateLayers(Bsdf b, vec3 toLight, float lightSize) {
    vec4 result = vec4(0.0, 0.0, 0.0, 1.0);
    if (hasFeature(SHEEN)) {
        vec3 wi = toLight * b.frame;
        result.rgb = wi.z > 0.0 ? b.sheen * sheenBrdf(b.wo, wi, b.sheenRoughness) * wi.z : vec3(0.0);
        result.w = sheenScaling(b, sheenAlbedo(abs(wi.z), b.sheenRoughness));
    }
    if (hasFeature(IRIDESCENCE)) {
        vec3 wi = toLight * b.frame, h = normalizeOr(b.wo + wi, vec3(0, 0, 1));
        vec2 alpha = widenedAlpha(b.alpha, lightSize);
        result.rgb += result.w * filmFresnelDelta(b.film, dot(b.wo, h)) * D_GGX(h, alpha) * V_Smith(b.wo, wi, alpha)
            * max(wi.z, 0.0);
    }
    if (hasFeature(COAT)) {
        vec3 wi = toLight * b.coatFrame, h = normalizeOr(b.coatWo + wi, vec3(0, 0, 1));
        vec2 alpha = widenedAlpha(vec2(alphaOf(b.coatRoughness)), lightSize);
        float fresnel = mix(DEFAULT_F0, 1.0, schlickWeight(dot(b.coatWo, h)));
        result *= b.coatTransmittance * (1.0 - b.coat * coatAlbedo(abs(wi.z), b.coatRoughness));
        result.rgb += b.coat * fresnel * D_GGX(h, alpha) * V_Smith(b.coatWo, wi, alpha) * max(wi.z, 0.0);
    }
    return result;
}

#endif
