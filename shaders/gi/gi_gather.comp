#version 460
// Gathers light at points: by one scattered ray that ends in the light cache, and a shadow ray toward each kind of
// light.

#include "gi/albedo.glsl"
#include "gi/bounce.glsl"
#include "gi/gather_kernel.glsl"
#include "gi/lookup.glsl"
#include "rays/transmittance.glsl"

layout(std430) writeonly buffer Visits { uvec4 words[]; } visits;

// The spread angle of the ray cone that picks mips. Only a texture's mean colour matters to a bounce, but the parts of
// an atlas must not blend.
const float CONE_ANGLE = 0.05;

// Follows a ray to the first surface that scatters it. Glass does not refract it.
CacheQuery traceBounce(int index, uint random) {
    vec3 direction = sampleScatter(), throughput = vec3(1.0);
    float pdf = dot(direction, point.normal) / PI;
    Hit hit = NO_PREVIOUS_HIT;
    Triangle triangle;
    MeshPoint p;
    vec4 base;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(point.position, direction, hit, FAR, false,
            hasFeature(MASK | BLEND | TRANSMISSION | COINCIDENT_BACK_FACE));
        if (hit.triangle < 0) break;
        triangle = triangleAt(hit.instance, hit.triangle);
        p = pointOn(triangle, barycentrics(triangle, point.position + direction * hit.t, direction), direction);
        setFootprint(p, direction, hit.t * CONE_ANGLE);
        base = baseColorAt(p.uvs, p.color);
        if (!hasFeature(MASK | BLEND | TRANSMISSION | COINCIDENT_BACK_FACE)) break;
        vec3 transmitted = surfaceTransmittance(p, direction, TO_LIGHTS);
        if (toUnit(hash(random + uint(layer) + 3u)) >= maxOf(transmitted)) break;
        throughput *= transmitted / maxOf(transmitted);
    }
    if (hit.triangle < 0) {
        addEnvironment(throughput, direction);
        return NO_VISIT;
    }
    nearness = saturate(1.0 - hit.t / (OCCLUSION_REACH * viewHeightAt(point.position)));
    bool unlit = materialHas(UNLIT), alsoSampled = hasQueue(QUEUE_EMITTERS);
    float weight = alsoSampled ? powerHeuristic(pdf, emitterPdf(hit.t, dot(direction, p.geometricNormal))) : 1.0;
    vec3 emitted = unlit ? base.rgb * view.preExposure : emissionAt(p.uvs, p.front) * weight;
    BounceSurface surface = bounceSurfaceAt(unlit ? vec3(0.0) : base.rgb, p.uvs);
    vec3 normal = p.front ? p.geometricNormal : -p.geometricNormal;
    CacheQuery visit;
    int slot;
    CacheLookup lookup = CacheLookup(isCell ? COARSE : FINE, CELL_LIGHT, 0.0, true);
    vec4 cached = queryCache(p.position + normal * triangle.error, normal, random, lookup, visit, slot);
    if (cached.w == 0.0) light.w = luminance(throughput * evenAlbedo(surface));
    IncidentLight incident = incidentLight(cached, slot);
    vec3 depth = meanDepth(cached.rgb, slot);
    if (!isCell) incident = withExactSun(incident, visit.position, normal);
    vec3 bounced = throughput * bouncedRadiance(surface, normal, -direction, incident);
    if (CACHED_BOUNCES > 0u) results.words[RESULT_ROWS * index + RESULT_DEPTH] = vec4(bounced * (depth + 1.0), 0.0);
    addRadiance(throughput * emitted + bounced * (isCell ? vec3(1.0) : withinLimit(depth)), direction);
    return visit;
}

vec3 lightVisibility(int queue, int index, LightSample lightSample) {
    return transmittance(point.position, lightSample.direction, max(lightSample.distance, 0.0));
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= pointCount()) return;
    CacheQuery visit = NO_VISIT;
    if (CACHED_BOUNCES > 0u) results.words[RESULT_ROWS * index + RESULT_DEPTH] = vec4(0.0);
    if (beginPoint(index)) {
        visit = traceBounce(index, hash(point.seed + hash(point.sampleIndex)));
        footprint = mat2x4(0.0);
        sampleLights(purpose, true);
    }
    storeResult(index);
    visits.words[2 * index] = visitRow(visit, 0);
    visits.words[2 * index + 1] = visitRow(visit, 1);
}
