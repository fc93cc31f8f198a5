#version 460
// Gathers light at points: by one scattered ray that ends in the cache, and a shadow ray toward each kind of light.

#include "gi/lookup.glsl"
#include "gi/point.glsl"
#include "lib/microfacet.glsl"
#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "path_trace/lamp_sampling.glsl"
#include "path_trace/sobol.glsl"
#include "rays/transmittance.glsl"

layout(local_size_x = PATHS_A_TILE) in;

UINT_TABLE(points);
// The work groups in xyz, and the count of points.
UINT_TABLE(pointCounts);
layout(std430) writeonly buffer Found { vec4 words[]; } found;
layout(std430) writeonly buffer Visits { uvec4 words[]; } visits;

// Not a variant, so that one large pipeline serves all three.
layout(push_constant) uniform GatherConstants { uint purpose; };

// Which pair of the sequence's dimensions decides what. Each queue of shadow rays has two.
const uint SCATTER = 0u, FIRST_LIGHT_PAIR = 1u;
// A gradient divides by the cosine, and is kept finite near the horizon at the cost of an eighth of its strength.
const float LEAST_COSINE = 0.25;
// The cone that picks mips. Only a map's mean colour matters to a bounce, but an atlas must not be mixed up.
const float CONE_ANGLE = 0.05;

Point point;
Sequence sequence;
vec4 light = vec4(0.0), lamps = vec4(0.0);
vec3 gradient = vec3(0.0);

// `radiance` is already weighted by the cosine.
void add(vec3 radiance, vec3 direction) {
    float cosine = dot(direction, point.normal);
    light.rgb += radiance;
    gradient += luminance(radiance) * (direction - point.normal * cosine) / max(cosine, LEAST_COSINE);
}

vec3 scatteredDirection() {
    mat3 frame = basisAround(point.normal);
    vec2 u = sobol(sequence, SCATTER);
    if (purpose != GATHER_GLOSSY) return frame * sampleCosine(u);
    vec3 o = towardEye(point.position) * frame;
    o = normalize(vec3(o.xy, max(o.z, 0.01)));
    vec3 i = reflect(-o, sampleVisibleNormal(o, vec2(alphaOf(point.roughness)), u));
    return frame * vec3(i.xy, abs(i.z));
}

// Follows a ray to the first surface that scatters it. Glass is passed unbent.
Visit followRay(uint random) {
    vec3 direction = scatteredDirection(), through = vec3(1.0);
    bool glossy = purpose == GATHER_GLOSSY;
    float pdf = dot(direction, point.normal) / PI;
    Hit hit = START;
    Triangle triangle;
    MeshPoint p;
    vec4 base;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(point.position, direction, hit, FAR, false, compiled(MASK | BLEND | TRANSMISSION));
        if (hit.triangle < 0) break;
        triangle = triangleAt(hit.instance, hit.triangle);
        p = pointOn(triangle, barycentrics(triangle, point.position + direction * hit.t, direction), direction);
        setFootprint(p, direction, hit.t * CONE_ANGLE * (glossy ? point.roughness : 1.0));
        base = baseColorAt(p.uvs, p.color);
        if (!compiled(MASK | BLEND | TRANSMISSION)) break;
        vec3 passed = passing(p, direction);
        if (toUnit(hash(random + uint(layer) + 3u)) >= maxOf(passed)) break;
        through *= passed / maxOf(passed);
    }
    if (hit.triangle < 0) {
        // The lighting pass has a sharper and cleaner reflection of the environment than these few rays could give.
        if (glossy) light.w = luminance(through);
        float weight = sampled(QUEUE_ENVIRONMENT) ? powerHeuristic(pdf, environmentPdf(direction)) : 1.0;
        if (!glossy) add(through * environmentRadiance(direction) * weight, direction);
        return NO_VISIT;
    }
    bool unlit = has(UNLIT), alsoSampled = sampled(QUEUE_EMITTERS) && !glossy;
    float weight = alsoSampled ? powerHeuristic(pdf, emitterPdf(hit.t, dot(direction, p.faceNormal))) : 1.0;
    vec3 glow = unlit ? base.rgb * view.lightScale : emissionAt(p.uvs, p.front) * weight;
    // The cache has no directions, so a highlight is bounced as if it were diffuse. This is a dielectric's mean share.
    const float HIGHLIGHT = 0.06;
    float metallic = materialRow(ROW_FACTORS).x * map(SLOT_METALLIC_ROUGHNESS, p.uvs).b;
    float highlight = compiled(SPECULAR) ? HIGHLIGHT * materialRow(ROW_SPECULAR).w * (1.0 - metallic) : 0.0;
    vec3 albedo = unlit ? vec3(0.0) : mix(saturate(base.rgb), vec3(1.0), highlight);
    vec3 normal = p.front ? p.faceNormal : -p.faceNormal;
    Visit visit;
    vec3 cached = visitCache(p.position + normal * triangle.error, normal, random, float(glossy), visit);
    add(through * (glow + albedo * cached), direction);
    return visit;
}

// A direction toward a sun or a lamp. Its radiance is already divided by its density.
LightSample sampleLight(bool sun, float pick, vec2 u) {
    int first = sun ? 0 : lightCounts.suns, end = sun ? lightCounts.suns : lightCounts.total;
    float weight;
    Light chosen = lightAt(pickLight(first, end, sun, point.position, point.normal, false, pick, weight));
    LightSample toward = lightAlong(chosen, sun, point.position, towardLight(chosen, sun, point.position, u));
    // Stopping a thousandth short spares the mesh that stands for an area light.
    float distance = chosen.firstMap < 0 ? 0.0 : toward.distance * 0.999;
    if (toward.pdf > 0.0) weight /= toward.pdf;
    return LightSample(toward.direction, distance, toward.radiance * weight, 0.0);
}

void connect(int queue) {
    float pick = sobol(sequence, FIRST_LIGHT_PAIR + 2u * uint(queue)).x;
    vec2 u = sobol(sequence, FIRST_LIGHT_PAIR + 2u * uint(queue) + 1u);
    LightSample toward;
    if (sampled(QUEUE_ENVIRONMENT) && queue == QUEUE_ENVIRONMENT) toward = sampleEnvironment(u);
    else if (sampled(QUEUE_EMITTERS) && queue == QUEUE_EMITTERS) toward = sampleEmitter(point.position, pick, u);
    else toward = sampleLight(queue == QUEUE_SUNS, pick, u);
    float density = dot(toward.direction, point.normal) / PI;
    vec3 radiance = toward.radiance * density;
    if (toward.pdf > 0.0) radiance *= powerHeuristic(toward.pdf, density) / toward.pdf;
    if (!(maxOf(radiance) > 0.0)) return;
    vec3 arriving = radiance * transmittance(point.position, toward.direction, max(toward.distance, 0.0));
    if (purpose == GATHER_PIXELS && queue == QUEUE_LAMPS) {
        lamps = vec4(radiance, maxOf(arriving) / maxOf(radiance));
    } else {
        add(arriving, toward.direction);
    }
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= int(tableRow(pointCounts, 0).w)) return;
    point = unpackPoint(tableRow(points, 2 * index), tableRow(points, 2 * index + 1));
    Visit visit = NO_VISIT;
    if (point.slot >= 0) {
        sequence = Sequence(bitfieldReverse(point.sampleIndex), 0u, point.seed);
        visit = followRay(hash(point.seed + hash(point.sampleIndex)));
        footprint = mat2x4(0.0);
        // A pixel has its suns from the lighting pass, and a glossy ray its highlights.
        int first = purpose == GATHER_CELLS ? QUEUE_SUNS : lightCounts.total > 0 ? QUEUE_LAMPS : QUEUE_ENVIRONMENT;
        [[dont_unroll]] for (int queue = first; purpose != GATHER_GLOSSY && queue <= QUEUE_EMITTERS; queue++) {
            if (sampled(queue)) connect(queue);
        }
    }
    gradient = mix(vec3(0.0), gradient, lessThan(abs(gradient), vec3(HALF_MAX)));
    found.words[FOUND_ROWS * index + FOUND_LIGHT] = vec4(storable(light.rgb), light.w);
    found.words[FOUND_ROWS * index + FOUND_GRADIENT] = vec4(gradient, 0.0);
    found.words[FOUND_ROWS * index + FOUND_LAMPS] = vec4(storable(lamps.rgb), storable(lamps.www).x);
    visits.words[2 * index] = visitRow(visit, 0);
    visits.words[2 * index + 1] = visitRow(visit, 1);
}
