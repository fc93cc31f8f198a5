// The transmittance of a shadow ray, through masks, blended surfaces and glass.
#ifndef TRANSMITTANCE_GLSL
#define TRANSMITTANCE_GLSL

#include "lib/microfacet.glsl"
#include "rays/glass_shadows.glsl"
#include "rays/rays.glsl"

// The ray goes to a sun or a lamp, so it may pass through glass. Scattered rays find the environment and emitters
// behind glass, which would otherwise count twice.
VARIANT(bool, TO_LIGHTS) = false;

// The fraction of light that passes straight through a point of a surface.
vec3 surfaceTransmittance(MeshPoint p, vec3 direction, bool toLights) {
    if (isHiddenBackFace(p)) return vec3(1.0);
    if (!toLights || !hasFeature(TRANSMISSION)) return vec3(1.0 - coverage(baseColorAt(p.uvs, p.color).a));
    Surface s = surfaceAt(p);
    float reflected = s.specularWeight * F_Dielectric(abs(dot(s.normal, direction)), max(s.eta, 1.0 / s.eta));
    // Light crosses two faces of a solid, and is tinted once in all.
    vec3 tint = s.thickness > 0.0 ? sqrt(s.baseColor) : s.baseColor;
    vec3 clear = s.transmission * (1.0 - s.metallic) * (1.0 - reflected) * tint;
    return mix(vec3(1.0), passesShadowRays(s.thickness, s.roughness) ? clear : vec3(0.0), s.alpha);
}

uint clearFeatures(bool toLights) { return toLights ? CLEAR_TO_LIGHTS : HAS_ALPHA; }

// With `triesAnyHit`, it first looks for any one opaque surface, which is enough for most rays.
vec3 transmittance(vec3 origin, vec3 direction, float limit, bool toLights, bool triesAnyHit) {
    if (!hasFeature(clearFeatures(toLights))) {
        return vec3(traverse(origin, direction, NO_PREVIOUS_HIT, limit, true, false).triangle < 0);
    }
    // Layer -1 is the any-hit query. After it, all hits are visited in order.
    vec3 total = vec3(1.0);
    Hit last = NO_PREVIOUS_HIT;
    for (int layer = triesAnyHit ? -1 : 0; layer < MAX_LAYERS; layer++) {
        Hit hit = traverse(origin, direction, last, limit, layer < 0, true);
        if (hit.triangle < 0) return total;
        vec3 crossed = surfaceTransmittance(pointHit(hit, origin, direction), direction, toLights);
        if (maxOf(crossed) == 0.0) break;
        if (layer < 0) continue;
        bool leavesSolid = hasFeature(TRANSMISSION)
            && dot(triangleAt(hit.instance, hit.triangle).normal, direction) > 0.0;
        float inside = leavesSolid ? hit.t - last.t : 0.0;
        // Absorption inside a solid follows the Beer-Lambert law.
        total *= crossed * exp(-materialRow(ROW_ABSORPTION).rgb * inside * view.metresPerUnit);
        last = hit;
    }
    return vec3(0.0);
}

vec3 transmittance(vec3 origin, vec3 direction, float limit) {
    return transmittance(origin, direction, limit, TO_LIGHTS, true);
}

#endif
