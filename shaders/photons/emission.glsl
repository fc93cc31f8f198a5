// Emits a photon from a sun, a lamp, an emissive triangle or the environment, with the flux Le cos θ / (pdf × count).
// Jensen 1996, "Global Illumination using Photon Maps".
#ifndef EMISSION_GLSL
#define EMISSION_GLSL

#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "path_trace/lamp_sampling.glsl"
#include "path_trace/path.glsl"
#include "photons/target_sampling.glsl"
#include "photons/caustic_paths.glsl"

// A row for each source: its CDF; its probability; its light's index times 8, plus its queue; its `viewImportance`.
FLOAT_TABLE(photonSources);

// Whether the environment has a table of its importance.
VARIANT(bool, UNEVEN_ENVIRONMENT) = false;

// The pair of Sobol dimensions for each decision. Scattering takes the pairs of a path's later bounces.
const uint ON_TARGET = 0u, ON_SOURCE = 1u, SOURCE_AND_TARGET = 2u, EMITTER = 3u;
// A photon starts this fraction of `photonMap.nearest` in front of an area light, clear of the light's own mesh.
const float AREA_CLEARANCE = 5e-4;

// The lamp that the photon is from, or -1. Its range and falloff apply once the first surface is known.
int lampOfPhoton = -1;

vec4 pickSource(float pick) {
    int low = 0;
    for (int high = photonMap.sources - 1; low < high;) {
        int middle = (low + high) / 2;
        if (pick < tableRow(photonSources, middle).x) high = middle; else low = middle + 1;
    }
    return tableRow(photonSources, low);
}

LightSample sampleAnyEnvironment(vec2 u) {
    if (PANORAMA && UNEVEN_ENVIRONMENT) return sampleEnvironment(u);
    vec3 direction = sampleCap(u, 2.0);
    return LightSample(direction, FAR, environmentRadiance(direction), 0.25 / PI);
}

void startFromInfinity(LightSample light, float pick) {
    vec4 start = sampleFromInfinity(-light.direction, pick, randomPair(ON_TARGET));
    path.origin = start.xyz;
    path.direction = -light.direction;
    path.throughput = light.radiance / ((light.pdf > 0.0 ? light.pdf : 1.0) * start.w);
}

// The caller must still multiply the flux by the intensity in the sampled direction.
void startFromPoint(vec3 from, float margin, float pick) {
    vec4 sampled = sampleFromPoint(from, margin, pick, randomPair(ON_TARGET));
    path.origin = from;
    path.direction = sampled.xyz;
    path.throughput = vec3(1.0 / sampled.w);
}

void startFromLamp(Light lamp, float pick, vec2 u) {
    vec3 from = lamp.position + (lamp.area ? lightFrame(lamp) * vec3((2.0 * u - 1.0) * lamp.shape, 0.0) : vec3(0.0));
    startFromPoint(from, lamp.radius, pick);
    if (lamp.area) {
        path.origin += lamp.axis * AREA_CLEARANCE * photonMap.nearest;
        path.throughput *= 4.0 * lamp.shape.x * lamp.shape.y * max(dot(path.direction, lamp.axis), 0.0);
    } else {
        // A sphere of uniform radiance looks like a uniform disc, and this samples that disc.
        path.origin += lamp.radius * (basisAround(path.direction) * sampleCosine(u));
    }
}

// What a lamp emits toward a point, range and falloff included: an area light's radiance, or else an intensity.
vec3 emittedToward(Light lamp, vec3 position) {
    if (lamp.area) return areaRadiance(lamp, position);
    Incident incident = fromPunctual(lamp, position);
    return incident.irradiance * square(incident.distance);
}

void startFromEmitter(float pick, vec2 u) {
    Triangle t = emitterAt(pickEmitter(randomPair(EMITTER).x));
    vec3 weights = sampleUniformTriangle(u);
    startFromPoint(t.corners * weights, 0.0, pick);
    MeshPoint p = pointOn(t, weights, -path.direction);
    float cosine = dot(path.direction, p.geometricNormal);
    float opacity = hasFeature(MASK | BLEND) ? coverage(baseColorAt(p.uvs, p.color).a) : 1.0;
    path.origin += p.geometricNormal * signOf(cosine) * t.error;
    path.throughput *= emissionAt(p.uvs, p.front) * opacity * abs(cosine) * areaOf(t) / pmfByPower(t);
}

// Starts one of `count` photons.
void emit(float count) {
    vec2 picks = randomPair(SOURCE_AND_TARGET), u = randomPair(ON_SOURCE);
    vec4 source = pickSource(picks.x);
    int queue = int(source.z) & 7, index = int(source.z) >> 3;
    viewImportance = source.w;
    if (emitsPhotons(QUEUE_SUNS) && queue == QUEUE_SUNS) {
        Light sun = lightAt(index);
        startFromInfinity(evaluateLight(sun, true, vec3(0.0), sampleDirection(sun, true, vec3(0.0), u)), picks.y);
    } else if (emitsPhotons(QUEUE_ENVIRONMENT) && queue == QUEUE_ENVIRONMENT) {
        startFromInfinity(sampleAnyEnvironment(u), picks.y);
    } else if (emitsPhotons(QUEUE_LAMPS) && queue == QUEUE_LAMPS) {
        lampOfPhoton = index;
        startFromLamp(lightAt(index), picks.y, u);
    } else if (emitsPhotons(QUEUE_EMITTERS)) {
        startFromEmitter(picks.y, u);
    }
    path.throughput /= source.y * count;
}

#endif
