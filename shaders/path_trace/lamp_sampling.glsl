// Samples the analytic lights: suns and lamps.
#ifndef LAMP_SAMPLING_GLSL
#define LAMP_SAMPLING_GLSL

#include "lib/lights.glsl"
#include "path_trace/light_sample.glsl"

// With more lights than this, each path vertex chooses among an evenly spaced subset.
const int CANDIDATES = 32;

// A light whose angular radius has a smaller sine than this is a delta light: its cone would be lost in rounding.
const float MIN_SIN_THETA_MAX = 1e-4;

Incident incidentFrom(Light light, bool sun, vec3 position) {
    return sun ? fromSun(light) : fromPunctual(light, position);
}

// An estimate of a light's irradiance at a point. It may be rough, but must not be zero where the true value is not.
float importanceOf(Light light, bool sun, vec3 position, vec3 normal, bool twoSided) {
    // A rectangle whose centre is seen edge-on still shows some of its area from close by.
    const float EDGE_ON = 0.1;
    // A smoothed normal, or rounding, can let in a light from just under the horizon.
    const float UNDER_HORIZON = 0.01;
    Incident incident = incidentFrom(light, sun, position);
    float brightness = maxOf(incident.irradiance), size = incident.sinThetaMax;
    if (light.area && !sun) {
        float seenArea = 4.0 * light.shape.x * light.shape.y * (EDGE_ON + abs(dot(incident.direction, light.axis)));
        brightness = maxOf(areaRadiance(light, position)) * min(seenArea / square(incident.distance), PI);
        size = length(light.shape) / incident.distance;
    }
    float cosine = dot(normal, incident.direction);
    return brightness * saturate((twoSided ? abs(cosine) : cosine) + size + UNDER_HORIZON);
}

// Chooses a light of [first, end) in proportion to its importance, by weighted reservoir sampling (Chao 1982). Returns
// its index, and in `weight` one over its probability.
int pickLight(int first, int end, bool sun, vec3 position, vec3 normal, bool twoSided, float u, out float weight) {
    int stride = (end - first + CANDIDATES - 1) / CANDIDATES, chosen = first;
    float total = 0.0, chosenWeight = 1.0;
    u *= float(stride);
    int index = first + int(u);
    for (u = fract(u); index < end; index += stride) {
        float candidate = importanceOf(lightAt(index), sun, position, normal, twoSided);
        total += candidate;
        // One random number makes every choice, remapped to [0, 1) after each.
        float probability = candidate / max(total, MIN_FLOAT);
        if (u < probability) {
            chosen = index;
            chosenWeight = candidate;
        }
        u = min(u < probability ? u / probability : (u - probability) / max(1.0 - probability, 1e-9),
            ONE_MINUS_EPSILON);
    }
    weight = float(stride) * total / chosenWeight;
    return chosen;
}

// 1 - cos θ, in a form that stays exact for a small θ.
float oneMinusCosThetaMax(float sine) { return sine * sine / (1.0 + sqrt(1.0 - sine * sine)); }

// The light that arrives from `direction`, and the PDF with which `sampleDirection` returns that direction.
LightSample evaluateLight(Light light, bool sun, vec3 position, vec3 direction) {
    // Each shape is taken a little larger, so that rounding cannot put a sample of its very edge outside it.
    const float RECTANGLE_SLACK = 1.0001, CONE_SLACK = 1.001;
    if (light.area && !sun) {
        float facing = -dot(direction, light.axis), t = dot(position - light.position, light.axis) / max(facing, 1e-12);
        vec2 at = ((position + direction * t - light.position) * lightFrame(light)).xy;
        bool hits = facing > 0.0 && all(lessThanEqual(abs(at), light.shape * RECTANGLE_SLACK));
        float pdf = t * t / (4.0 * light.shape.x * light.shape.y * max(facing, 1e-12));
        return LightSample(direction, t, hits ? areaRadiance(light, position) : vec3(0.0), pdf);
    }
    // A sphere, or a sun's disc, is a cone of uniform radiance, whose PDF is 1 / (2π (1 - cos θ)).
    Incident incident = incidentFrom(light, sun, position);
    float height = oneMinusCosThetaMax(incident.sinThetaMax);
    float distance = incident.distance * (1.0 - incident.sinThetaMax);
    if (incident.sinThetaMax < MIN_SIN_THETA_MAX) return LightSample(direction, distance, incident.irradiance, 0.0);
    // Two unit vectors are 2 (1 - cos θ) apart, squared.
    vec3 apart = direction - incident.direction;
    bool hits = dot(apart, apart) <= 2.0 * CONE_SLACK * height;
    vec3 radiance = hits ? incident.irradiance / (PI * square(incident.sinThetaMax)) : vec3(0.0);
    return LightSample(direction, distance, radiance, 0.5 / (PI * height));
}

// Samples a direction toward a light: uniformly over a rectangle's area, or else over the light's cone.
vec3 sampleDirection(Light light, bool sun, vec3 position, vec2 u) {
    if (light.area && !sun) {
        return normalize(light.position + lightFrame(light) * vec3((2.0 * u - 1.0) * light.shape, 0.0) - position);
    }
    Incident incident = incidentFrom(light, sun, position);
    if (incident.sinThetaMax < MIN_SIN_THETA_MAX) return incident.direction;
    return basisAround(incident.direction) * sampleCap(u, oneMinusCosThetaMax(incident.sinThetaMax));
}

// Stopping 0.1% short keeps an area light's own mesh from blocking the ray. A light with no shadow gets 0.
float shadowRayLength(Light light, LightSample toward) {
    return light.firstShadowMap < 0 ? 0.0 : toward.distance * 0.999;
}

#endif
