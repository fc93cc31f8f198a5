// Picks directions toward lights, emitting triangles and the environment, for next-event estimation.
#ifndef LIGHT_SAMPLING_GLSL
#define LIGHT_SAMPLING_GLSL

#include "lib/environment.glsl"
#include "lib/hit.glsl"
#include "lib/lights.glsl"
#include "lib/sampling.glsl"

uniform utextureBuffer emitters;
uniform textureBuffer importance;

struct LightSample {
    vec3 direction;
    float distance;
    vec3 radiance;   // irradiance, if it has no size
    float pdf;       // per steradian; 0 if it has no size
};

// Of more lights than this, each path vertex weighs an evenly spaced subset.
const int CANDIDATES = 32;

Incident incidentFrom(Light light, bool sun, vec3 position) { return sun ? fromSun(light) : fromPunctual(light, position); }

// Picks one of some lights by about how much it gives a point. Returns its index, and one over its chance.
int pickLight(int first, int end, bool sun, vec3 position, vec3 normal, bool twoSided, float u, out float weight) {
    int stride = (end - first + CANDIDATES - 1) / CANDIDATES, chosen = first;
    float total = 0.0, chosenWeight = 1.0;
    u *= float(stride);
    int index = first + int(u);
    for (u = fract(u); index < end; index += stride) {
        Light light = lightAt(index);
        Incident incident = incidentFrom(light, sun, position);
        float brightness = maxOf(incident.irradiance), size = incident.size;
        if (light.area && !sun) {
            float area = 4.0 * light.shape.x * light.shape.y;
            brightness = maxOf(areaRadiance(light, position)) * min(area * (0.1 + abs(dot(incident.direction, light.axis))) / square(incident.distance), PI);
            size = length(light.shape) / incident.distance;
        }
        float cosine = dot(normal, incident.direction), candidate = brightness * saturate((twoSided ? abs(cosine) : cosine) + size + 0.01);
        total += candidate;
        // One number makes every choice, stretched back to [0, 1) after each.
        float share = candidate / max(total, 1e-37);
        if (u < share) {
            chosen = index;
            chosenWeight = candidate;
        }
        u = min(u < share ? u / share : (u - share) / max(1.0 - share, 1e-9), 0.9999999);
    }
    weight = float(stride) * total / chosenWeight;
    return chosen;
}

float capHeight(float sine) { return sine * sine / (1.0 + sqrt(1.0 - sine * sine)); }

// The light that arrives from `direction`, and the density with which `towardLight` gives that direction.
LightSample lightAlong(Light light, bool sun, vec3 position, vec3 direction) {
    if (light.area && !sun) {
        float facing = -dot(direction, light.axis), t = dot(position - light.position, light.axis) / max(facing, 1e-12);
        vec2 at = ((position + direction * t - light.position) * lightFrame(light)).xy;
        bool hits = facing > 0.0 && all(lessThanEqual(abs(at), light.shape * 1.0001));
        return LightSample(direction, t, hits ? areaRadiance(light, position) : vec3(0.0), t * t / (4.0 * light.shape.x * light.shape.y * max(facing, 1e-12)));
    }
    // A sphere, or a sun's disc, is a cone of even radiance.
    Incident incident = incidentFrom(light, sun, position);
    float height = capHeight(incident.size), distance = incident.distance * (1.0 - incident.size);
    vec3 apart = direction - incident.direction;
    if (incident.size < 1e-4) return LightSample(direction, distance, incident.irradiance, 0.0);
    bool hits = dot(apart, apart) <= 2.002 * height;
    return LightSample(direction, distance, hits ? incident.irradiance / (PI * square(incident.size)) : vec3(0.0), 0.5 / (PI * height));
}

vec3 towardLight(Light light, bool sun, vec3 position, vec2 u) {
    if (light.area && !sun) return normalize(light.position + lightFrame(light) * vec3((2.0 * u - 1.0) * light.shape, 0.0) - position);
    Incident incident = incidentFrom(light, sun, position);
    return incident.size < 1e-4 ? incident.direction : basisAround(incident.direction) * sampleCap(u, capHeight(incident.size));
}

// As in `device_scene/importance.rs`.
const int IMPORTANCE_LEVELS = 9;
const float IMPORTANCE_SIDE = float(1 << IMPORTANCE_LEVELS);

vec4 quarters(int level, ivec2 cell) { return texelFetch(importance, ((1 << 2 * level) - 1) / 3 + (cell.y << level) + cell.x); }

float environmentDensity(float chance, vec3 direction) {
    return chance * square(IMPORTANCE_SIDE) / (2.0 * PI * PI * max(length(direction.xz), 1e-6));
}

float environmentPdf(vec3 direction) {
    ivec2 cell = ivec2(clamp(panoramaCoordinates(toPanorama(direction)) * IMPORTANCE_SIDE, 0.0, IMPORTANCE_SIDE - 1.0));
    vec4 four = quarters(IMPORTANCE_LEVELS - 1, cell / 2);
    vec2 row = (cell.y & 1) == 0 ? four.xy : four.zw;
    return environmentDensity((cell.x & 1) == 0 ? row.x : row.y, direction);
}

// Picks one of two weights, and stretches `u` back over [0, 1).
int pickHalf(vec2 weights, inout float u) {
    float split = weights.x / (weights.x + weights.y);
    bool second = u >= split;
    u = min(second ? (u - split) / (1.0 - split) : u / split, 0.9999999);
    return int(second);
}

// Hierarchical warping, which keeps the samples' stratification. Clarberg et al. 2005, "Wavelet Importance Sampling".
LightSample sampleEnvironment(vec2 u) {
    ivec2 cell = ivec2(0);
    float chance = 1.0;
    [[unroll]] for (int level = 0; level < IMPORTANCE_LEVELS; level++) {
        vec4 four = quarters(level, cell);
        int y = pickHalf(four.xz + four.yw, u.y);
        vec2 row = y == 0 ? four.xy : four.zw;
        int x = pickHalf(row, u.x);
        cell = 2 * cell + ivec2(x, y);
        chance = x == 0 ? row.x : row.y;
    }
    vec3 direction = fromPanorama(panoramaDirection((vec2(cell) + u) / IMPORTANCE_SIDE));
    return LightSample(direction, FAR, environmentRadiance(direction), environmentDensity(chance, direction));
}

// Triangles are picked by their power, so the density over area is the same all over the current material.
float emitterPdf(float distance, float cosine) {
    return materialRow(ROW_ABSORPTION).w / trace.emittedPower * distance * distance / max(abs(cosine), 1e-9);
}

// Changes the current material.
LightSample sampleEmitter(vec3 position, float pick, vec2 u) {
    int low = 0;
    for (int high = trace.emitterCount - 1; low < high;) {
        int middle = (low + high) / 2;
        if (pick < uintBitsToFloat(texelFetch(emitters, middle).x)) high = middle; else low = middle + 1;
    }
    ivec4 emitter = ivec4(texelFetch(emitters, low));
    Triangle t = triangleAt(emitter.y, emitter.z);
    vec3 weights = vec3(1.0 - sqrt(u.x), sqrt(u.x) * vec2(1.0 - u.y, u.y)), offset = t.corners * weights - position;
    float distance = length(offset);
    vec3 direction = normalizeOr(offset, vec3(0, 1, 0));
    MeshPoint p = pointOn(t, weights, direction);
    float cosine = dot(direction, p.faceNormal), present = compiled(MASK | BLEND) ? coverage(baseColorAt(p.uvs, p.color).a) : 1.0;
    // The ray must stop short of the emitter's own plane.
    float shortened = distance * (1.0 - 1e-5) - 4.0 * t.error / max(abs(cosine), 1e-3);
    return LightSample(direction, shortened, emissionAt(p.uvs, p.front) * present, max(emitterPdf(distance, cosine), 1e-20));
}

#endif
