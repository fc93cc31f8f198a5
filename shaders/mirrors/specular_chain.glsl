// Follows a ray through mirrors and glass to the first surface that scatters it widely.
#ifndef SPECULAR_CHAIN_GLSL
#define SPECULAR_CHAIN_GLSL

#include "lib/bsdf.glsl"
#include "rays/rays.glsl"

// Enough for both walls of two glasses, some total internal reflections, and a mirror.
const int MAX_SPECULAR_BOUNCES = 12;
// A chain goes on from metal that is smoother than this. Its blur is little beside the error of taking it as matte.
const float MAX_CHAIN_ROUGHNESS = 0.2;

// Akenine-Möller et al. 2019, "Texture Level of Detail Strategies for Real-Time Ray Tracing".
struct RayCone {
    float width, spread;
};

struct SpecularChain {
    vec3 origin;        // just off the last surface
    vec3 direction;     // of the last ray
    vec3 throughput;
    float distance;     // along all its rays
    mat3 mirroring;     // the product of its reflections, which takes a direction at the end to its image
    bool reflected;     // by a mirror
    bool escaped;
    Surface surface;    // at the end, whose material is current
};

// Turns the chain at a surface, or returns false if it ends there. It never splits, so glass refracts all the light
// unless it reflects it all.
bool scatterSpecularly(inout SpecularChain chain, float offset, bool isTinted) {
    Surface s = chain.surface;
    bool isGlass = hasFeature(TRANSMISSION) && s.transmission * (1.0 - s.metallic) > 0.5;
    bool isMirror = s.metallic > 0.5 && s.roughness < MAX_CHAIN_ROUGHNESS && !materialHas(UNLIT);
    if (!isGlass && !isMirror) return false;
    vec3 n = clampNormalToView(s.normal, -chain.direction);
    vec3 refracted = s.thickness > 0.0 ? refract(chain.direction, n, 1.0 / s.eta) : chain.direction;
    bool passes = isGlass && refracted != vec3(0.0);
    // Light crosses two faces of a solid, and is tinted once in all.
    vec3 tint = isMirror ? mix(s.baseColor, s.edgeColor, schlickWeight(-dot(chain.direction, n)))
        : !passes ? vec3(1.0) : s.thickness > 0.0 ? sqrt(s.baseColor) : s.baseColor;
    if (isTinted) chain.throughput *= tint;
    if (!passes) chain.mirroring -= outerProduct(chain.mirroring * n, 2.0 * n);
    chain.reflected = chain.reflected || isMirror;
    chain.direction = normalize(passes ? refracted : reflect(chain.direction, n));
    chain.origin = s.position + s.geometricNormal * (passes ? -offset : offset);
    return true;
}

// A ray `fromCamera` leaves out the first surface's tint, which the lighting pass applies. `random` decides whether it
// passes blended surfaces.
SpecularChain followSpecular(vec3 origin, vec3 direction, RayCone cone, bool fromCamera, uint random) {
    SpecularChain chain;
    chain.origin = origin;
    chain.direction = direction;
    chain.throughput = vec3(1.0);
    chain.distance = 0.0;
    chain.mirroring = mat3(1.0);
    chain.reflected = false;
    Hit hit = NO_PREVIOUS_HIT;
    for (int layer = 0, bounces = 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(chain.origin, chain.direction, hit, FAR, false, hasFeature(HAS_ALPHA | COINCIDENT_BACK_FACE));
        if (hit.triangle < 0) break;
        Triangle triangle = triangleAt(hit.instance, hit.triangle);
        vec3 weights = barycentrics(triangle, chain.origin + chain.direction * hit.t, chain.direction);
        MeshPoint p = pointOn(triangle, weights, chain.direction);
        setFootprint(p, chain.direction, cone.width + cone.spread * (chain.distance + hit.t));
        chain.surface = surfaceAt(p);
        bool isClear = hasFeature(HAS_ALPHA) && toUnit(hash(random + uint(layer))) >= chain.surface.alpha;
        if (isClear || isHiddenBackFace(p)) continue;

        chain.distance += hit.t;
        // Absorption inside a solid follows the Beer-Lambert law.
        if (hasFeature(TRANSMISSION) && !p.front && chain.surface.thickness > 0.0) {
            chain.throughput *= exp(-materialRow(ROW_ABSORPTION).rgb * hit.t * view.metresPerUnit);
        }
        chain.origin = p.position + chain.surface.geometricNormal * triangle.error;
        bounces++;
        if (bounces > MAX_SPECULAR_BOUNCES) break;
        if (!scatterSpecularly(chain, triangle.error, !fromCamera || bounces > 1)) break;
        hit = NO_PREVIOUS_HIT;
    }
    footprint = mat2x4(0.0);
    chain.escaped = hit.triangle < 0;
    return chain;
}

// The rest are of the surface at the end of a chain.
Bsdf bsdfAtEnd(SpecularChain chain) {
    Surface s = chain.surface;
    s.roughness = max(s.roughness, MIN_RASTER_ROUGHNESS);
    Bsdf b = prepareBsdf(s, -chain.direction, false);
    if (materialHas(UNLIT)) b.diffuse = b.f0 = b.f90 = b.multiScatter = b.diffuseAlbedo = b.specularAlbedo = vec3(0.0);
    return b;
}

// Under indirect light, which has no direction here, the specular lobe counts as diffuse.
vec3 albedoOf(Bsdf b) { return b.diffuseAlbedo + b.specularAlbedo; }

vec3 emittedLight(Surface s) { return materialHas(UNLIT) ? s.baseColor * view.preExposure : s.emission; }

#endif
