// Picks directions toward lights, emitting triangles and the environment, for next-event estimation.
#ifndef LIGHT_SAMPLING_GLSL
#define LIGHT_SAMPLING_GLSL

#include "lib/environment.glsl"
#include "lib/lights.glsl"
#include "lib/sampling.glsl"
#include "lib/tables.glsl"
#include "rays/hit.glsl"

// A bit for each queue that is in use, beside that of the paths.
VARIANT(uint, SAMPLED) = 0u;
#define sampled(queue) ((SAMPLED >> (queue) & 1u) != 0u)

UINT_TABLE(emitters);
FLOAT_TABLE(importance);

layout(std140) uniform EmitterUniforms {
    int count;
    float power;
} emitting;

struct LightSample {
    vec3 direction;
    float distance;
    vec3 radiance;   // irradiance, if it has no size
    float pdf;       // per steradian; 0 if it has no size
};

// Of more lights than this, each path vertex weighs an evenly spaced subset.
const int CANDIDATES = 32;

// A light whose angular radius has a smaller sine than this is a point: its cone would be lost in rounding.
const float POINT_SIZE = 1e-4;

Incident incidentFrom(Light light, bool sun, vec3 position) {
    return sun ? fromSun(light) : fromPunctual(light, position);
}

// About how much a light gives a point. It may be rough, but must not be zero where the light gives anything.
float importanceOf(Light light, bool sun, vec3 position, vec3 normal, bool twoSided) {
    // A rectangle whose centre is seen edge-on still shows some of its area from close by.
    const float EDGE_ON = 0.1;
    // A smoothed normal, or rounding, can let in a light from just under the horizon.
    const float UNDER_HORIZON = 0.01;
    Incident incident = incidentFrom(light, sun, position);
    float brightness = maxOf(incident.irradiance), size = incident.size;
    if (light.area && !sun) {
        float seenArea = 4.0 * light.shape.x * light.shape.y * (EDGE_ON + abs(dot(incident.direction, light.axis)));
        brightness = maxOf(areaRadiance(light, position)) * min(seenArea / square(incident.distance), PI);
        size = length(light.shape) / incident.distance;
    }
    float cosine = dot(normal, incident.direction);
    return brightness * saturate((twoSided ? abs(cosine) : cosine) + size + UNDER_HORIZON);
}

// Picks one of some lights by its importance. Returns its index, and one over its chance.
int pickLight(int first, int end, bool sun, vec3 position, vec3 normal, bool twoSided, float u, out float weight) {
    int stride = (end - first + CANDIDATES - 1) / CANDIDATES, chosen = first;
    float total = 0.0, chosenWeight = 1.0;
    u *= float(stride);
    int index = first + int(u);
    for (u = fract(u); index < end; index += stride) {
        float candidate = importanceOf(lightAt(index), sun, position, normal, twoSided);
        total += candidate;
        // One number makes every choice, stretched back to [0, 1) after each.
        float share = candidate / max(total, LEAST_FLOAT);
        if (u < share) {
            chosen = index;
            chosenWeight = candidate;
        }
        u = min(u < share ? u / share : (u - share) / max(1.0 - share, 1e-9), BELOW_ONE);
    }
    weight = float(stride) * total / chosenWeight;
    return chosen;
}

// 1 - cos θ, in a form that stays exact for a small θ.
float capHeight(float sine) { return sine * sine / (1.0 + sqrt(1.0 - sine * sine)); }

// The light that arrives from `direction`, and the density with which `towardLight` gives that direction.
LightSample lightAlong(Light light, bool sun, vec3 position, vec3 direction) {
    // Each shape is taken a little larger, so that rounding cannot put a sample of its very edge outside it.
    const float RECTANGLE_SLACK = 1.0001, CONE_SLACK = 1.001;
    if (light.area && !sun) {
        float facing = -dot(direction, light.axis), t = dot(position - light.position, light.axis) / max(facing, 1e-12);
        vec2 at = ((position + direction * t - light.position) * lightFrame(light)).xy;
        bool hits = facing > 0.0 && all(lessThanEqual(abs(at), light.shape * RECTANGLE_SLACK));
        float pdf = t * t / (4.0 * light.shape.x * light.shape.y * max(facing, 1e-12));
        return LightSample(direction, t, hits ? areaRadiance(light, position) : vec3(0.0), pdf);
    }
    // A sphere, or a sun's disc, is a cone of even radiance.
    Incident incident = incidentFrom(light, sun, position);
    float height = capHeight(incident.size), distance = incident.distance * (1.0 - incident.size);
    if (incident.size < POINT_SIZE) return LightSample(direction, distance, incident.irradiance, 0.0);
    // Two unit vectors are 2 (1 - cos θ) apart, squared.
    vec3 apart = direction - incident.direction;
    bool hits = dot(apart, apart) <= 2.0 * CONE_SLACK * height;
    vec3 radiance = hits ? incident.irradiance / (PI * square(incident.size)) : vec3(0.0);
    return LightSample(direction, distance, radiance, 0.5 / (PI * height));
}

vec3 towardLight(Light light, bool sun, vec3 position, vec2 u) {
    if (light.area && !sun) {
        return normalize(light.position + lightFrame(light) * vec3((2.0 * u - 1.0) * light.shape, 0.0) - position);
    }
    Incident incident = incidentFrom(light, sun, position);
    if (incident.size < POINT_SIZE) return incident.direction;
    return basisAround(incident.direction) * sampleCap(u, capHeight(incident.size));
}

const float IMPORTANCE_SIDE = float(1 << IMPORTANCE_LEVELS);

// The chances of a cell's four quarters. The levels before it have 1 + 4 + 16 + ... = (4^level - 1) / 3 cells.
vec4 quarters(int level, ivec2 cell) {
    return tableRow(importance, ((1 << 2 * level) - 1) / 3 + (cell.y << level) + cell.x);
}

// A panorama spans 2π by π, and its rows shrink with the sine of the angle from the pole.
float environmentDensity(float chance, vec3 direction) {
    return chance * square(IMPORTANCE_SIDE) / (2.0 * PI * PI * max(length(direction.xz), 1e-6));
}

float environmentPdf(vec3 direction) {
    vec2 uv = panoramaCoordinates(toPanorama(direction));
    ivec2 cell = ivec2(clamp(uv * IMPORTANCE_SIDE, 0.0, IMPORTANCE_SIDE - 1.0));
    vec4 four = quarters(IMPORTANCE_LEVELS - 1, cell / 2);
    vec2 row = (cell.y & 1) == 0 ? four.xy : four.zw;
    return environmentDensity((cell.x & 1) == 0 ? row.x : row.y, direction);
}

// Picks one of two weights, and stretches `u` back over [0, 1).
int pickHalf(vec2 weights, inout float u) {
    float split = weights.x / (weights.x + weights.y);
    bool second = u >= split;
    u = min(second ? (u - split) / (1.0 - split) : u / split, BELOW_ONE);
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
    return materialRow(ROW_ABSORPTION).w / emitting.power * distance * distance / max(abs(cosine), 1e-9);
}

int pickEmitter(float pick) {
    int low = 0;
    for (int high = emitting.count - 1; low < high;) {
        int middle = (low + high) / 2;
        if (pick < uintBitsToFloat(tableRow(emitters, middle).x)) high = middle; else low = middle + 1;
    }
    return low;
}

// Changes the current material, as do the functions that call it.
Triangle emitterAt(int index) {
    ivec4 emitter = ivec4(tableRow(emitters, index));
    return triangleAt(emitter.y, emitter.z);
}

vec3 evenlyInTriangle(vec2 u) { return vec3(1.0 - sqrt(u.x), sqrt(u.x) * vec2(1.0 - u.y, u.y)); }

LightSample towardEmitter(vec3 position, int index, vec2 u) {
    Triangle t = emitterAt(index);
    vec3 weights = evenlyInTriangle(u), offset = t.corners * weights - position;
    float distance = length(offset);
    vec3 direction = normalizeOr(offset, vec3(0, 1, 0));
    MeshPoint p = pointOn(t, weights, direction);
    float cosine = dot(direction, p.faceNormal);
    float present = compiled(MASK | BLEND) ? coverage(baseColorAt(p.uvs, p.color).a) : 1.0;
    // The ray must stop short of the emitter's own plane: by the rounding of its length, and by a few times how far
    // the plane may be off, which counts for more the flatter the ray meets it.
    float shortened = distance * (1.0 - 10.0 * RELATIVE_ERROR) - 4.0 * t.error / max(abs(cosine), 1e-3);
    float pdf = max(emitterPdf(distance, cosine), 1e-20);
    return LightSample(direction, shortened, emissionAt(p.uvs, p.front) * present, pdf);
}

LightSample sampleEmitter(vec3 position, float pick, vec2 u) { return towardEmitter(position, pickEmitter(pick), u); }

#endif
