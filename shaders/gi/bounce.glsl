// The radiance that a surface sends along a ray, from the light that the cache holds there.
#ifndef BOUNCE_GLSL
#define BOUNCE_GLSL

#include "gi/bounce_surface.glsl"
#include "gi/cache.glsl"
#include "lib/lights.glsl"
#include "lib/microfacet.glsl"
#include "path_trace/queue_bits.glsl"
#include "rays/transmittance.glsl"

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

// The light that arrives at a point, as `CELL_LIGHT` and `CELL_DIRECTION` hold it.
struct IncidentLight {
    vec3 light;
    vec4 direction;
    float confidence;   // in that direction
};

// `light` is that of the cell in `slot`, or zero.
IncidentLight incidentLight(vec4 light, int slot) {
    vec4 direction = imageLoad(cacheCells, slotAt(max(slot, 0), CELL_DIRECTION));
    vec4 indirect = imageLoad(cacheCells, slotAt(max(slot, 0), CELL_INDIRECT));
    // Even light seems to have a direction until about this many rays have sampled it. A sun's or a lamp's is known.
    const float ENOUGH_RAYS = 2.0;
    float direct = 1.0 - luminance(indirect.rgb) / max(luminance(light.rgb), 1e-20);
    float confidence = max(indirect.w / (indirect.w + ENOUGH_RAYS), direct);
    return light.w > 0.0 ? IncidentLight(light.rgb, direction, confidence) : IncidentLight(vec3(0.0), vec4(0.0), 0.0);
}

// The mean number of bounces that a cell's `light` has had.
vec3 meanDepth(vec3 light, int slot) {
    vec3 depth = CACHED_BOUNCES > 0u ? imageLoad(cacheCells, slotAt(max(slot, 0), CELL_DEPTH)).rgb : vec3(0.0);
    return slot >= 0 ? depth / max(light, 1e-20) : vec3(0.0);
}

// The fraction of such light that a pixel gets within the limit of bounces, with two more on its way there. Light needs
// some bounces to get to a cell at all, and any more are taken to be geometrically distributed, as in a closed room.
vec3 withinLimit(vec3 depth) {
    if (CACHED_BOUNCES == 0u) return vec3(1.0);
    // Both are fitted to the path tracer, in a room that glows and in one that is lit through a door.
    const float NEEDED_OF_DEPTH = 0.4, NEEDED_OF_LIMIT = 0.15;
    vec3 needed = min(NEEDED_OF_DEPTH * depth, NEEDED_OF_LIMIT * float(CACHED_BOUNCES)), rest = depth - needed;
    return 1.0 - pow(max(rest / (rest + 1.0), 1e-6), max(float(CACHED_BOUNCES) - 1.0 - needed, 0.0));
}

// Replaces the cell's mean sunlight by that of the point itself, if there is one sun. A patch of sun has sharper edges
// than the cells, and is the noisiest part of their light.
IncidentLight withExactSun(IncidentLight cached, vec3 position, vec3 normal) {
    if (!hasQueue(QUEUE_SUNS) || lightCounts.suns != 1) return cached;
    Light sun = lightAt(0);
    vec3 exact = sun.intensity * max(-dot(sun.axis, normal), 0.0) / PI;
    if (maxOf(exact) > 0.0 && sun.firstShadowMap >= 0) exact *= transmittance(position, -sun.axis, FAR, true, true);
    vec3 change = exact - sun.intensity * cached.direction.w / max(luminance(sun.intensity), 1e-20);
    vec3 light = max(cached.light + change, 0.0);
    float confidence = max(cached.confidence, min(luminance(exact) / max(luminance(light), 1e-20), 1.0));
    return IncidentLight(light, cached.direction - vec4(sun.axis * luminance(change), 0.0), confidence);
}

// The specular lobe reflects the part of the light that has a direction, so that sunlight glances off a desk toward one
// wall. It spreads the rest as if it were diffuse.
vec3 bouncedRadiance(BounceSurface s, vec3 normal, vec3 viewDir, IncidentLight incident) {
    vec3 albedo = evenAlbedo(s), light = incident.light;
    if (!hasFeature(SPECULAR)) return albedo * light;
    vec3 mean = incident.direction.xyz / max(max(luminance(light), length(incident.direction.xyz)), 1e-20);
    vec4 dominant = dominantLight(mean, normal);
    mat3 frame = basisAround(normal);
    // The cell's normal is only about this surface's, so its light is kept 6° above the horizon.
    const float MIN_COSINE = 0.1;
    vec3 wo = viewDir * frame, wi = dominant.xyz * frame;
    wi = normalize(vec3(wi.xy, max(wi.z, MIN_COSINE)));
    vec3 h = normalizeOr(wo + wi, vec3(0, 0, 1));
    vec2 alpha = vec2(length(vec2(alphaOf(s.roughness), MIN_BOUNCE_ALPHA)));
    float dielectric = s.specularWeight * (1.0 - s.metallic);
    vec3 f0 = s.baseColor * s.metallic + s.f0 * dielectric;
    // Widening must lose no light, so Fresnel's term and the masking are those of the lobe's real width.
    float widened = 1.0 - alphaOf(s.roughness) / alpha.x, cosine = mix(dot(wo, h), wi.z, widened);
    vec3 fresnel = mix(f0, s.baseColor * s.metallic + dielectric, schlickWeight(cosine));
    wo.z = abs(wo.z);
    // Masked on the light's side alone, G₁(wi) / (4 wo.z wi.z), the lobe is the PDF of visible normals.
    float oneSided = 0.5 / (max(wo.z, MIN_COSINE) * (wi.z + stretchedLength(wi, alpha)));
    float visibility = mix(V_Smith(wo, wi, alpha), oneSided, widened);
    vec3 glossy = PI * D_GGX(h, alpha) * visibility * fresnel;
    // A rough lobe is nearly even, and loses light that the even albedo keeps.
    float share = dominant.w * incident.confidence * saturate(1.5 - 2.0 * alpha.x);
    return light * max(albedo + share * (glossy - s.baseColor * s.metallic - coatingAlbedo(s)), 0.0);
}

#endif
