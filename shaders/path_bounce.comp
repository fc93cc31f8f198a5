#version 460
// One bounce of a wave of paths: finds each one's next surface, adds what that emits, queues shadow rays toward the
// lights, and queues the scattered ray. Multiple importance sampling is Veach and Guibas 1995's.

#include "lib/bsdf_sampling.glsl"
#include "lib/gbuffer.glsl"
#include "lib/light_sampling.glsl"
#include "lib/sobol.glsl"
#include "lib/wavefront.glsl"

// Where paths come from.
layout(constant_id = 100) const uint SOURCE = 0u;
const uint CAMERA = 0u, GBUFFER = 1u, QUEUE = 2u;
// Paths end here, and only gather what is emitted.
layout(constant_id = 101) const bool LAST = false;
// A bit for each queue of shadow rays that is in use.
layout(constant_id = 102) const uint SAMPLED = 0u;
#define sampled(queue) ((SAMPLED >> (queue) & 1u) != 0u)

uniform textureBuffer incoming;
uniform utextureBuffer incomingCounts;
layout(std430) buffer Pixels { vec4 words[]; } pixels;
// For each queue: the work groups that it needs in xyz, and its length in w.
layout(std430) buffer Counts { uint words[]; } counts;
layout(std430) writeonly buffer Rays { vec4 words[]; } rays;

layout(push_constant) uniform BounceConstants {
    int firstTile;
    int capacity;     // of a queue
    int bounce;       // scatterings so far
    uint sampleIndex;
    uint seed;
    float limit;      // on indirect light
    float aperture;   // its radius
    float focus;
};

const int ROULETTE_FROM = 2;

struct Path {
    int pixel;
    vec3 origin, direction;
    float pdf;         // of the last scattering; 0 from the camera
    vec3 throughput;
    vec3 specular;     // the part of it that first scattered specularly
    int medium;        // the material that it is inside, or -1
};

Path path;
Sequence sequence;

// The camera has the first two pairs of dimensions, and each bounce eight more.
const int SCATTER = 0, LOBE = 1, PICKS = 2, ON_SUN = 3, ON_LAMP = 4, ON_SKY = 5, ON_EMITTER = 6, EMITTER_AND_ROULETTE = 7;

vec2 random(int use) { return sobol(sequence, uint(2 + 8 * bounce + use)); }

void enqueue(int queue, vec3 origin, vec4 direction, vec4 carried, vec3 specular) {
    uint place = atomicAdd(counts.words[4 * queue + 3], 1u);
    if (place % gl_WorkGroupSize.x == 0u) atomicAdd(counts.words[4 * queue], 1u);
    int at = RAY_ROWS * (bitCount((SAMPLED | 1u) & ((1u << queue) - 1u)) * capacity + int(place));
    rays.words[at] = vec4(origin, path.pixel);
    rays.words[at + 1] = direction;
    rays.words[at + 2] = carried;
    if (SPLIT) rays.words[at + 3] = vec4(specular, 0.0);
}

// Scales light that has scattered more than once down to the limit.
float limited(vec3 light, int scatterings) { return scatterings > 1 ? min(1.0, limit / max(maxOf(light), 1e-20)) : 1.0; }

void gather(vec3 radiance, float alpha) {
    int at = PIXEL_ROWS * path.pixel;
    if (SOURCE != QUEUE) {
        [[unroll]] for (int row = 0; row < PIXEL_ROWS; row++) {
            pixels.words[at + row] = row == (SPLIT ? EMITTED_LIGHT : 0) ? vec4(radiance, alpha) : vec4(0.0);
        }
    } else if (maxOf(radiance) > 0.0) {
        radiance *= limited(radiance * path.throughput, bounce);
        pixels.words[at + DIFFUSE_LIGHT].rgb += radiance * (path.throughput - path.specular);
        if (SPLIT) pixels.words[at + SPECULAR_LIGHT].rgb += radiance * path.specular;
    }
}

void startPath(ivec2 pixel) {
    vec2 at = vec2(pixel) + (SOURCE == CAMERA ? sobol(sequence, 0u) : vec2(0.5));
    vec2 lens = aperture * sampleDisc(sobol(sequence, 1u));
    path.origin = positionAt(at, 0.0) + view.right * lens.x + view.up * lens.y;
    path.direction = aperture > 0.0 ? normalize(positionAt(at, focus) - path.origin) : rayThrough(at);
}

// The first surface that is really there. The camera, like the rasteriser, sees through the backs of one-sided faces.
Hit nextHit() {
    bool layered = compiled(MASK | BLEND) || SOURCE != QUEUE && compiled(ONE_SIDED);
    if (!layered) return traverse(path.origin, path.direction, START, FAR, LAST && !compiled(EMISSION | UNLIT), false);
    Hit hit = START;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(path.origin, path.direction, hit, FAR, false, true);
        if (hit.triangle < 0) break;
        MeshPoint p = pointHit(hit, path.origin, path.direction);
        bool culled = SOURCE != QUEUE && !p.front && has(ONE_SIDED) && materialRow(ROW_GLASS).y * materialRow(ROW_GLASS).z == 0.0;
        float u = sobol(sequence, 0x10000u + uint(bounce * MAX_LAYERS + layer)).x;
        if (!culled && u < coverage(baseColorAt(p.uvs, p.color).a)) break;
    }
    return hit;
}

// Where rays leave a surface from.
struct Scatterer {
    Surface surface;
    Bsdf bsdf;
    float offset;
};

// A smoothed normal can reflect a ray into its own face. It starts outside all the same and scatters there again,
// which neither leaks light nor loses it.
vec3 leaving(Scatterer v, vec3 direction) {
    bool through = compiled(TRANSMISSION) && dot(direction, v.bsdf.frame[2]) < 0.0;
    return v.surface.position + v.surface.faceNormal * (through ? -v.offset : v.offset);
}

// A normal map can turn a metal's whole lobe into its own face, where it would be trapped and leave a black patch.
vec3 reflectingOutward(Surface s, vec3 toEye) {
    vec3 mirrored = reflect(-toEye, s.normal);
    vec3 lifted = normalizeOr(mirrored + s.faceNormal * max(0.02 - dot(mirrored, s.faceNormal), 0.0), s.faceNormal);
    bool trapped = dot(mirrored, s.faceNormal) < 0.02;
    return trapped ? normalizeOr(mix(s.normal, normalizeOr(lifted + toEye, s.faceNormal), s.metallic), s.normal) : s.normal;
}

Scattering scaled(Scattering f, vec3 factor) { return Scattering(f.value * factor, f.specular * factor, f.pdf); }

// What a light sample would add, if nothing is in the way.
Scattering contribution(Scatterer v, LightSample light) {
    Scattering f = evaluateBsdf(v.bsdf, light.direction);
    // A point's reflection in a mirror is a caustic that no sample count would resolve.
    if (light.pdf == 0.0 && bounce > 0 && v.surface.roughness < SMOOTH) f = Scattering(f.value - f.specular, vec3(0.0), f.pdf);
    return scaled(f, light.radiance * (light.pdf > 0.0 ? powerHeuristic(light.pdf, f.pdf) / light.pdf : 1.0));
}

void connect(int queue, Scatterer v, LightSample light, Scattering f) {
    vec3 carried = f.value * path.throughput, specular = SOURCE == QUEUE ? f.value * path.specular : f.specular;
    float scale = limited(carried, bounce + 1);
    if (maxOf(carried) > 0.0) enqueue(queue, leaving(v, light.direction), vec4(light.direction, light.distance), vec4(carried * scale, 0.0), specular * scale);
}

// Lights are not in the BVH. So the scattered ray is tested against the chosen light here, as the second sample of
// multiple importance sampling, and one of the two gets the shadow ray.
void connectLight(bool sun, Scatterer v, vec3 scatteredTo, Scattering scattered) {
    vec3 position = v.surface.position;
    vec2 picks = random(PICKS);
    float weight;
    int index = pickLight(sun ? 0 : lightCounts.suns, sun ? lightCounts.suns : lightCounts.total, sun, position, v.bsdf.frame[2],
        compiled(TRANSMISSION | COAT), picks.x, weight);
    Light light = lightAt(index);
    LightSample chosen = lightAlong(light, sun, position, towardLight(light, sun, position, random(sun ? ON_SUN : ON_LAMP)));
    Scattering f = contribution(v, chosen);
    if (lit(sun ? SIZED_SUNS : SIZED_LAMPS | AREAS) && chosen.pdf > 0.0 && scattered.pdf > 0.0) {
        LightSample other = lightAlong(light, sun, position, scatteredTo);
        Scattering g = scaled(scattered, other.radiance * powerHeuristic(scattered.pdf, other.pdf) / scattered.pdf);
        float first = maxOf(f.value), second = maxOf(g.value);
        bool swaps = picks.y * (first + second) < second;
        weight *= (first + second) / max(swaps ? second : first, 1e-37);
        if (swaps) {
            chosen = other;
            f = g;
        }
    }
    // Light that shadow rays carry through this glass has been counted from the surface before it.
    bool counted = compiled(TRANSMISSION) && bounce > 0 && dot(chosen.direction, v.bsdf.frame[2]) < 0.0
        && letsLightsThrough(v.surface.thickness, v.surface.roughness);
    // Stopping a little short spares the mesh that stands for an area light.
    chosen.distance = light.firstMap < 0 ? 0.0 : chosen.distance * 0.999;
    connect(sun ? TO_SUNS : TO_LAMPS, v, chosen, scaled(f, vec3(counted ? 0.0 : weight)));
}

void scatter(Scatterer v, bool front) {
    vec3 direction;
    bool found = sampleBsdf(v.bsdf, random(SCATTER), random(LOBE), direction);
    Scattering f = evaluateBsdf(v.bsdf, direction);
    if (!found) f.pdf = 0.0;
    int medium = path.medium;
    if (compiled(TRANSMISSION) && v.bsdf.eta > 0.0 && dot(direction, v.bsdf.frame[2]) < 0.0) medium = front ? currentMaterial : -1;
    vec2 u = random(EMITTER_AND_ROULETTE);

    if (sampled(TO_SUNS)) connectLight(true, v, direction, f);
    if (sampled(TO_LAMPS)) connectLight(false, v, direction, f);
    if (sampled(TO_ENVIRONMENT)) {
        LightSample light = sampleEnvironment(random(ON_SKY));
        connect(TO_ENVIRONMENT, v, light, contribution(v, light));
    }
    if (sampled(TO_EMITTERS)) {
        LightSample light = sampleEmitter(v.surface.position + v.surface.faceNormal * v.offset, u.x, random(ON_EMITTER));
        connect(TO_EMITTERS, v, light, contribution(v, light));
    }

    vec3 throughput = path.throughput * f.value / f.pdf, specular = (SOURCE == QUEUE ? path.specular * f.value : f.specular) / f.pdf;
    // Russian roulette. Radiance inside glass is diluted by about 1.5², and is concentrated again on the way out.
    float survival = bounce < ROULETTE_FROM ? 1.0 : min(maxOf(throughput) * (medium >= 0 ? 6.75 : 3.0), 1.0);
    if (f.pdf > 0.0 && maxOf(throughput) > 0.0 && u.y < survival) {
        enqueue(PATHS, leaving(v, direction), vec4(direction, f.pdf), vec4(throughput / survival, medium), specular / survival);
    }
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    path = Path(index, vec3(0.0), vec3(0.0), 0.0, vec3(1.0), vec3(0.0), -1);
    if (SOURCE == QUEUE) {
        if (index >= int(texelFetch(incomingCounts, PATHS).w)) return;
        vec4 a = texelFetch(incoming, RAY_ROWS * index), b = texelFetch(incoming, RAY_ROWS * index + 1), c = texelFetch(incoming, RAY_ROWS * index + 2);
        path = Path(int(a.w), a.xyz, b.xyz, b.w, c.rgb, SPLIT ? texelFetch(incoming, RAY_ROWS * index + 3).rgb : vec3(0.0), int(c.w));
    }
    ivec2 pixel = wavePixel(firstTile, path.pixel);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    sequence = sequenceAt(sampleIndex, seed, uvec2(pixel));
    if (SOURCE != QUEUE) startPath(pixel);

    Scatterer v;
    bool found = false, front = true, traced = true;
    float emissionWeight = 1.0;
    if (SOURCE == GBUFFER) {
        v.surface = storedSurface(pixel);
        v.offset = 0.1 * pixelWidth(distanceAt(pixel)) + 1e-5;
        found = texelFetch(gDepth, pixel, 0).r > 0.0;
        // A surface that the G-buffer cannot describe is found again by a ray.
        traced = found && has(DRAWN_FORWARD);
    }
    if (traced) {
        Hit hit = nextHit();
        found = hit.triangle >= 0;
        Triangle triangle = triangleAt(max(hit.instance, 0), max(hit.triangle, 0));
        MeshPoint p = pointOn(triangle, barycentrics(triangle, path.origin + path.direction * hit.t, path.direction), path.direction);
        v.surface = surfaceAt(p);
        v.offset = triangle.error;
        front = p.front;
        if (sampled(TO_EMITTERS) && SOURCE == QUEUE) emissionWeight = powerHeuristic(path.pdf, emitterPdf(hit.t, dot(path.direction, p.faceNormal)));
        if (compiled(TRANSMISSION) && found && path.medium >= 0) {
            vec3 kept = exp(-texelFetch(materials, path.medium * MATERIAL_ROWS + ROW_ABSORPTION).rgb * hit.t * view.metresPerUnit);
            path.throughput *= kept;
            path.specular *= kept;
        }
    }

    if (mapped(NORMAL_MAP)) v.surface.normal = reflectingOutward(v.surface, -path.direction);
    v.bsdf = prepareBsdf(v.surface, -path.direction, true);
    bool unlit = has(UNLIT);
    vec4 emitted = vec4(unlit ? v.surface.baseColor * view.lightScale : v.surface.emission * v.bsdf.underneath * emissionWeight, 1.0);
    if (!found && SOURCE != QUEUE) emitted = background(path.direction);
    if (!found && SOURCE == QUEUE) {
        emitted.rgb = environmentRadiance(path.direction) * (sampled(TO_ENVIRONMENT) ? powerHeuristic(path.pdf, environmentPdf(path.direction)) : 1.0);
    }
    gather(emitted.rgb, emitted.a);
    if (!found || unlit) return;

    if (SPLIT && SOURCE != QUEUE) {
        int at = PIXEL_ROWS * path.pixel;
        pixels.words[at + DIFFUSE_ALBEDO] = vec4(v.bsdf.diffuseAlbedo, 0.0);
        pixels.words[at + SPECULAR_ALBEDO] = vec4(v.bsdf.specularAlbedo + v.bsdf.glass * v.bsdf.tint + v.bsdf.coatAlbedo,
            v.bsdf.coat > 0.0 ? min(v.surface.roughness, v.surface.coatRoughness) : v.surface.roughness);
        pixels.words[at + GEOMETRY] = vec4(v.surface.normal, dot(v.surface.position - view.eye, view.forward));
    }
    if (!LAST) scatter(v, front);
}
