// The whole BSDF for the tracers, with refraction: evaluation, PDF and sampling. As in pbrt, `u` samples a direction
// and `uc` chooses a lobe.
#ifndef BSDF_SAMPLING_GLSL
#define BSDF_SAMPLING_GLSL

#include "lib/bsdf.glsl"
#include "lib/rough_glass.glsl"

struct BsdfEval {
    vec3 value;      // the BSDF times the cosine
    vec3 specular;   // the part of `value` that is not diffuse
    float pdf;       // per steradian
};

BsdfEval scaled(BsdfEval f, vec3 factor) { return BsdfEval(f.value * factor, f.specular * factor, f.pdf); }

BsdfEval withoutSpecular(BsdfEval f) { return BsdfEval(f.value - f.specular, vec3(0.0), f.pdf); }

// A faint reflection of something bright is noisy. So glossy lobes are chosen up to GLOSSY_BOOST times more often than
// their albedo says, but the boost stops at this fraction of the diffuse lobe's probability. Both are rules of thumb,
// and add no bias.
const float GLOSSY_BOOST = 4.0, MAX_BOOSTED_FRACTION = 0.25;
// A diffuse albedo below this counts as black.
const float BLACK_ALBEDO = 1e-3;

// The probabilities of choosing the diffuse, specular, transmission and coat lobes.
vec4 lobeProbabilities(Bsdf b) {
    if (!hasFeature(SPECULAR | TRANSMITS)) return vec4(1.0, 0.0, 0.0, 0.0);
    // Never quite zero, so that a black surface's probabilities still sum to one.
    float diffuse = maxOf(b.diffuseAlbedo) + maxOf(b.sheen) * b.sheenAlbedo + 1e-6;
    float transmitted = b.glass + maxOf(b.diffuseTransmissionAlbedo);
    vec4 albedos = vec4(vec3(diffuse, maxOf(b.specularAlbedo), transmitted) * b.coatTransmittance, b.coatAlbedo);
    if (albedos.x > BLACK_ALBEDO) {
        albedos.yw = max(albedos.yw, min(GLOSSY_BOOST * albedos.yw, MAX_BOOSTED_FRACTION * albedos.x));
    }
    return albedos / dot(albedos, vec4(1.0));
}

// The probability of diffuse transmission, rather than glass, once transmission has been chosen.
float translucentProbability(Bsdf b) {
    float albedo = maxOf(b.diffuseTransmissionAlbedo);
    return hasFeature(DIFFUSE_TRANSMISSION) && albedo > 0.0 ? albedo / (albedo + b.glass) : 0.0;
}

// Under dispersion, makes a path choose the channel to refract by in proportion to its throughput.
void setChannelProbabilities(inout Bsdf b, vec3 throughput) {
    if (hasFeature(DISPERSION)) {
        b.channelProbabilities = throughput / max(throughput.r + throughput.g + throughput.b, MIN_FLOAT);
    }
}

float glassReflectance(Bsdf b, float cosine, float eta) {
    float fresnel = F_Dielectric(cosine, eta);
    return fresnel >= 1.0 ? 1.0 : fresnel * b.specularWeight;
}

// The glass lobe's value without its tint, and its PDF. Walter et al. 2007, "Microfacet Models for Refraction through
// Rough Surfaces".
vec2 glassLobe(Bsdf b, vec3 wi, float eta) {
    bool refracts = wi.z < 0.0 && b.eta > 0.0;
    // A thin wall transmits the mirror image of its reflection.
    vec3 h = normalizeOr(b.wo + (refracts ? wi * eta : vec3(wi.xy, abs(wi.z))), vec3(0, 0, 1));
    h *= signOf(h.z);
    float oh = dot(b.wo, h), ih = dot(wi, h), reflectance = glassReflectance(b, oh, eta);
    if (oh <= 0.0 || refracts && ih >= 0.0) return vec2(0.0);
    // The Jacobian from half vectors to directions: Walter et al.'s equation 17 for refraction, and 14 for reflection.
    float jacobian = refracts ? -ih / max(square(oh + eta * ih), 1e-12) : 0.25 / oh;
    float fraction = (wi.z < 0.0 ? 1.0 - reflectance : reflectance) * oh * jacobian;
    // Radiance is compressed by eta² on its way out, which cancels that factor of the Jacobian in the value.
    return fraction * vec2(4.0 * D_GGX(h, b.alpha) * V_Smith(b.wo, wi, b.alpha) * abs(wi.z),
        visibleNormalPdf(b.wo, h, b.alpha) * (refracts ? eta * eta : 1.0));
}

// The PDF of visible normals, times reflection's Jacobian 1 / (4 wo·h). Heitz 2018, "Sampling the GGX Distribution of
// Visible Normals".
float reflectionPdf(vec3 wo, vec3 wi, vec2 alpha) {
    return wi.z > 0.0 ? 0.25 * visibleNormalPdf(wo, normalize(wo + wi), alpha) : 0.0;
}

BsdfEval evaluateBsdf(Bsdf b, vec3 toLight) {
    vec3 wi = toLight * b.frame;
    vec4 probabilities = lobeProbabilities(b);
    vec4 lobes = evaluateLobes(b, wi, 0.0), layers = evaluateLayers(b, toLight, 0.0);
    vec3 diffuse = applyLobeColors(b, lobes.xxx, vec3(0.0), vec3(0.0), lobes.www);
    vec3 specular = applyLobeColors(b, vec3(0.0), lobes.yyy, lobes.zzz, vec3(0.0));
    float pdf = probabilities.x * max(wi.z, 0.0) / PI;
    if (hasFeature(SPECULAR)) pdf += probabilities.y * reflectionPdf(b.wo, wi, b.alpha);
    if (hasFeature(TRANSMISSION)) {
        vec2 green = glassLobe(b, wi, b.etas.g);
        vec2 red = hasFeature(DISPERSION) ? glassLobe(b, wi, b.etas.r) : green;
        vec2 blue = hasFeature(DISPERSION) ? glassLobe(b, wi, b.etas.b) : green;
        float glassPdf = hasFeature(DISPERSION) ? dot(vec3(red.y, green.y, blue.y), b.channelProbabilities) : green.y;
        GlassLoss loss = glassLoss(b);
        vec4 multiScatter = glassMultipleScattering(b, loss, wi);
        glassPdf = mix(glassPdf, multiScatter.w, loss.fraction);
        specular += b.glass * (vec3(red.x, green.x, blue.x) + multiScatter.rgb)
            * (wi.z < 0.0 ? b.transmissionColor : vec3(1.0));
        pdf += probabilities.z * (1.0 - translucentProbability(b)) * glassPdf;
    }
    if (hasFeature(DIFFUSE_TRANSMISSION)) {
        diffuse += diffuseTransmissionLobe(b, wi);
        pdf += probabilities.z * translucentProbability(b) * max(-wi.z, 0.0) / PI;
    }
    if (hasFeature(COAT)) {
        pdf += probabilities.w * reflectionPdf(b.coatWo, toLight * b.coatFrame, vec2(alphaOf(b.coatRoughness)));
    }
    specular = specular * layers.w + layers.rgb;
    // A film's delta is relative to Schlick's term, and glass has the exact Fresnel term, so their sum can be negative.
    if (hasFeature(IRIDESCENCE)) specular = max(specular, 0.0);
    return BsdfEval(diffuse * layers.w + specular, specular, pdf);
}

bool choosesDiffuse(Bsdf b, vec2 uc) { return !hasFeature(SPECULAR | TRANSMITS) || uc.x < lobeProbabilities(b).x; }

// Samples a lobe other than diffuse reflection. Returns false if the microfacet sends the direction to the wrong side.
bool sampleGlossy(Bsdf b, vec2 u, vec2 uc, out vec3 toLight) {
    vec4 probabilities = lobeProbabilities(b);
    bool coat = hasFeature(COAT) && uc.x >= 1.0 - probabilities.w;
    vec3 wo = coat ? b.coatWo : b.wo;
    vec3 h = sampleVisibleNormal(wo, coat ? vec2(alphaOf(b.coatRoughness)) : b.alpha, u), wi = reflect(-wo, h);
    bool valid = wi.z > 0.0;
    bool transmits = hasFeature(TRANSMITS) && !coat && uc.x >= probabilities.x + probabilities.y;
    // uc.x is remapped to choose among the transmission lobes, and then among the colour channels.
    float remapped = (uc.x - probabilities.x - probabilities.y) / max(probabilities.z, MIN_FLOAT);
    float fraction = translucentProbability(b);
    float color = (remapped - fraction) / max(1.0 - fraction, MIN_FLOAT), eta = b.etas.g;
    if (hasFeature(DISPERSION) && color < b.channelProbabilities.r) eta = b.etas.r;
    if (hasFeature(DISPERSION) && color >= 1.0 - b.channelProbabilities.b) eta = b.etas.b;
    // uc.y chooses between the glass's multiple and single scattering, and is remapped to choose the side.
    GlassLoss loss = glassLoss(b);
    bool multiScatter = hasFeature(TRANSMISSION) && sampleDiscrete(vec2(loss.fraction, 1.0 - loss.fraction), uc.y) == 0;
    bool diffuselyTransmits = hasFeature(DIFFUSE_TRANSMISSION) && remapped < fraction;
    if (transmits && (diffuselyTransmits || multiScatter)) {
        wi = sampleCosine(u) * (diffuselyTransmits || uc.y < loss.transmitted ? -1.0 : 1.0);
        valid = true;
    } else if (hasFeature(TRANSMISSION) && transmits && uc.y >= glassReflectance(b, dot(wo, h), eta)) {
        wi = b.eta > 0.0 ? refract(-wo, h, 1.0 / eta) : vec3(wi.xy, -wi.z);
        valid = wi.z < 0.0;
    }
    toLight = coat ? b.coatFrame * wi : b.frame * wi;
    return valid;
}

// Samples a direction with the PDF that `evaluateBsdf` returns.
bool sampleBsdf(Bsdf b, vec2 u, vec2 uc, out vec3 toLight) {
    toLight = b.frame * sampleCosine(u);
    return choosesDiffuse(b, uc) || sampleGlossy(b, u, uc, toLight);
}

#endif
