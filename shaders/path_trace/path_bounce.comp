#version 460
// One bounce of a wave of paths: finds each one's next surface, adds what that emits, queues shadow rays toward the
// lights, and queues the scattered ray. Multiple importance sampling is Veach and Guibas 1995's.

#include "gbuffer/gbuffer.glsl"
#include "gi/cell_size.glsl"
#include "lib/bsdf_sampling.glsl"
#include "path_trace/light_sampling.glsl"
#include "path_trace/reservoir.glsl"
#include "path_trace/sobol.glsl"
#include "path_trace/wavefront.glsl"
#include "rays/transmittance.glsl"

// Where paths come from.
VARIANT(uint, SOURCE) = SOURCE_CAMERA;
// Paths end here, and only gather what is emitted.
VARIANT(bool, LAST) = false;
// Each path is a cone, whose width picks the mips of maps. That blurs a little, and is much less noisy.
VARIANT(bool, RAY_CONES) = false;
// The first surface takes its point on an emitter from `reservoirs`.
VARIANT(bool, RESAMPLED) = false;

uniform utexture2D reservoirs;

layout(std430) buffer Pixels { vec4 words[]; } pixels;
// Four words for each queue, laid out as `incomingCounts` is.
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

// The first scatterings carry most of the light, so no path is ended by chance before this many.
const int ROULETTE_FROM = 2;
// A path survives the roulette for sure while its throughput is above one over this. The textbook's 1 ends paths
// sooner, but adds more noise than it saves time.
const float ROULETTE_LENIENCE = 3.0;

Ray path;
Sequence sequence;

// Which pair of the sequence's dimensions decides what. The camera has the first two, and each bounce eight more.
const uint IN_PIXEL = 0u, ON_LENS = 1u;
const int SCATTER = 0, LOBE = 1, PICKS = 2, ON_SUN = 3, ON_LAMP = 4, ON_SKY = 5, ON_EMITTER = 6;
const int EMITTER_AND_ROULETTE = 7;
// See-through layers take theirs from beyond those of the last possible bounce.
const uint FIRST_LAYER_PAIR = 0x10000u;

vec2 random(int use) { return sobol(sequence, uint(2 + 8 * bounce + use)); }

void enqueue(int queue, Ray ray) {
    uint place = atomicAdd(counts.words[4 * queue + 3], 1u);
    if (place % gl_WorkGroupSize.x == 0u) atomicAdd(counts.words[4 * queue], 1u);
    // Only the queues that are in use have room, in their order.
    int queuesBefore = bitCount((SAMPLED | 1u << QUEUE_PATHS) & ((1u << queue) - 1u));
    int at = RAY_ROWS * (queuesBefore * capacity + int(place));
    mat4 rows = packRay(ray);
    [[unroll]] for (int row = 0; row < SPLIT_RAY_ROWS; row++) {
        if (row < RAY_ROWS) rays.words[at + row] = rows[row];
    }
}

// Scales light that has scattered more than once down to the limit.
float limited(vec3 light, int scatterings) {
    return scatterings > 1 ? min(1.0, limit / max(maxOf(light), 1e-20)) : 1.0;
}

void gather(vec3 radiance, float alpha) {
    int at = PIXEL_ROWS * path.pixel;
    if (SOURCE != SOURCE_QUEUE) {
        [[unroll]] for (int row = 0; row < PIXEL_ROWS; row++) {
            pixels.words[at + row] = row == (SPLIT ? EMITTED_LIGHT : 0) ? vec4(radiance, alpha) : vec4(0.0);
        }
    } else if (maxOf(radiance) > 0.0) {
        radiance *= limited(radiance * path.carried, bounce);
        pixels.words[at + DIFFUSE_LIGHT].rgb += radiance * (path.carried - path.specular);
        if (SPLIT) pixels.words[at + SPECULAR_LIGHT].rgb += radiance * path.specular;
    }
}

void startPath(ivec2 pixel) {
    vec2 at = vec2(pixel) + (SOURCE == SOURCE_CAMERA ? sobol(sequence, IN_PIXEL) : vec2(0.5));
    vec2 lens = aperture * sampleDisc(sobol(sequence, ON_LENS));
    path.origin = positionAt(at, 0.0) + view.right * lens.x + view.up * lens.y;
    path.direction = aperture > 0.0 ? normalize(positionAt(at, focus) - path.origin) : rayThrough(at);
}

// The first surface that is really there. The camera, like the rasteriser, sees through the backs of one-sided faces.
Hit nextHit() {
    bool layered = compiled(MASK | BLEND) || SOURCE != SOURCE_QUEUE && compiled(ONE_SIDED);
    // With nothing to gather from a surface, the last ray only asks whether it reaches the environment.
    bool anyWillDo = LAST && !compiled(EMISSION | UNLIT) && !sampled(QUEUE_CACHE);
    if (!layered) return traverse(path.origin, path.direction, START, FAR, anyWillDo, false);
    // Layer -1 is a plain ray, which settles it if it finds something solid, as most do.
    Hit hit = START;
    for (int layer = PROBES_FIRST ? -1 : 0; layer < MAX_LAYERS; layer++) {
        hit = traverse(path.origin, path.direction, layer > 0 ? hit : START, FAR, false, !PROBES_FIRST || layer >= 0);
        if (hit.triangle < 0) break;
        MeshPoint p = pointHit(hit, path.origin, path.direction);
        bool solidGlass = materialRow(ROW_GLASS).y * materialRow(ROW_GLASS).z != 0.0;
        bool culled = SOURCE != SOURCE_QUEUE && !p.front && has(ONE_SIDED) && !solidGlass;
        float u = layer < 0 ? BELOW_ONE : sobol(sequence, FIRST_LAYER_PAIR + uint(bounce * MAX_LAYERS + layer)).x;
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
    // The mirror direction is kept about a degree above the face.
    const float LEAST_RISE = 0.02;
    vec3 mirrored = reflect(-toEye, s.normal);
    float lift = LEAST_RISE - dot(mirrored, s.faceNormal);
    vec3 lifted = normalizeOr(mirrored + s.faceNormal * max(lift, 0.0), s.faceNormal);
    vec3 bent = normalizeOr(lifted + toEye, s.faceNormal);
    return lift > 0.0 ? normalizeOr(mix(s.normal, bent, s.metallic), s.normal) : s.normal;
}

Scattering scaled(Scattering f, vec3 factor) { return Scattering(f.value * factor, f.specular * factor, f.pdf); }

// What a light sample would add, if nothing is in the way.
Scattering contribution(Scatterer v, LightSample light) {
    Scattering f = evaluateBsdf(v.bsdf, light.direction);
    // A point's reflection in a mirror is a caustic that no sample count would resolve.
    if (light.pdf == 0.0 && bounce > 0 && v.surface.roughness < SMOOTH) {
        f = Scattering(f.value - f.specular, vec3(0.0), f.pdf);
    }
    return scaled(f, light.radiance * (light.pdf > 0.0 ? powerHeuristic(light.pdf, f.pdf) / light.pdf : 1.0));
}

void connect(int queue, Scatterer v, LightSample light, Scattering f) {
    vec3 carried = f.value * path.carried;
    vec3 specular = SOURCE == SOURCE_QUEUE ? f.value * path.specular : f.specular;
    float scale = limited(carried, bounce + 1);
    if (maxOf(carried) > 0.0) {
        vec3 origin = leaving(v, light.direction);
        enqueue(queue,
            Ray(path.pixel, origin, light.direction, light.distance, carried * scale, specular * scale, 0, 0.0));
    }
}

// Lights are not in the BVH. So the scattered ray is tested against the chosen light here, as the second sample of
// multiple importance sampling, and one of the two gets the shadow ray.
void connectLight(bool sun, Scatterer v, vec3 scatteredTo, Scattering scattered) {
    vec3 position = v.surface.position;
    vec2 picks = random(PICKS);
    float weight;
    int first = sun ? 0 : lightCounts.suns, end = sun ? lightCounts.suns : lightCounts.total;
    int index = pickLight(first, end, sun, position, v.bsdf.frame[2], compiled(TRANSMISSION | COAT), picks.x, weight);
    Light light = lightAt(index);
    vec3 toLight = towardLight(light, sun, position, random(sun ? ON_SUN : ON_LAMP));
    LightSample chosen = lightAlong(light, sun, position, toLight);
    Scattering f = contribution(v, chosen);
    if (lit(sun ? SIZED_SUNS : SIZED_LAMPS | AREAS) && chosen.pdf > 0.0 && scattered.pdf > 0.0) {
        LightSample other = lightAlong(light, sun, position, scatteredTo);
        Scattering g = scaled(scattered, other.radiance * powerHeuristic(scattered.pdf, other.pdf) / scattered.pdf);
        float own = maxOf(f.value), theirs = maxOf(g.value);
        bool swaps = picks.y * (own + theirs) < theirs;
        weight *= (own + theirs) / max(swaps ? theirs : own, LEAST_FLOAT);
        if (swaps) {
            chosen = other;
            f = g;
        }
    }
    // Light that shadow rays carry through this glass has been counted from the surface before it.
    bool counted = compiled(TRANSMISSION) && bounce > 0 && dot(chosen.direction, v.bsdf.frame[2]) < 0.0
        && letsLightsThrough(v.surface.thickness, v.surface.roughness);
    // Stopping a thousandth short spares the mesh that stands for an area light. One with no shadow needs no ray.
    chosen.distance = light.firstMap < 0 ? 0.0 : chosen.distance * 0.999;
    connect(sun ? QUEUE_SUNS : QUEUE_LAMPS, v, chosen, scaled(f, vec3(counted ? 0.0 : weight)));
}

void scatter(Scatterer v, bool front) {
    vec3 direction;
    bool found = sampleBsdf(v.bsdf, random(SCATTER), random(LOBE), direction);
    Scattering f = evaluateBsdf(v.bsdf, direction);
    if (!found) f.pdf = 0.0;
    int medium = path.medium;
    bool refracts = compiled(TRANSMISSION) && v.bsdf.eta > 0.0 && dot(direction, v.bsdf.frame[2]) < 0.0;
    if (refracts) medium = front ? currentMaterial : -1;
    vec2 u = random(EMITTER_AND_ROULETTE);

    if (sampled(QUEUE_SUNS)) connectLight(true, v, direction, f);
    if (sampled(QUEUE_LAMPS)) connectLight(false, v, direction, f);
    if (sampled(QUEUE_ENVIRONMENT)) {
        LightSample light = sampleEnvironment(random(ON_SKY));
        connect(QUEUE_ENVIRONMENT, v, light, contribution(v, light));
    }
    if (sampled(QUEUE_EMITTERS)) {
        vec3 origin = v.surface.position + v.surface.faceNormal * v.offset;
        LightSample light;
        if (RESAMPLED && SOURCE == SOURCE_RASTER) {
            Reservoir r = unpackReservoir(texelFetch(reservoirs, wavePixel(firstTile, path.pixel), 0));
            light = towardEmitter(origin, r.emitter, r.u);
            light.pdf *= RESAMPLED_DENSITY;
            light.radiance *= RESAMPLED_DENSITY * r.weight;
        } else {
            light = sampleEmitter(origin, u.x, random(ON_EMITTER));
        }
        connect(QUEUE_EMITTERS, v, light, contribution(v, light));
    }

    vec3 throughput = path.carried * f.value / f.pdf;
    vec3 specular = (SOURCE == SOURCE_QUEUE ? path.specular * f.value : f.specular) / f.pdf;
    // Russian roulette. Radiance inside glass is diluted by its index squared, and concentrated again on the way out.
    float lenience = ROULETTE_LENIENCE * (medium >= 0 ? DEFAULT_IOR * DEFAULT_IOR : 1.0);
    float survival = bounce < ROULETTE_FROM ? 1.0 : min(maxOf(throughput) * lenience, 1.0);
    if (f.pdf > 0.0 && maxOf(throughput) > 0.0 && u.y < survival) {
        vec3 origin = leaving(v, direction);
        enqueue(QUEUE_PATHS,
            Ray(path.pixel, origin, direction, f.pdf, throughput / survival, specular / survival, medium, path.width));
    }
}

// Dims the path by the glass that it has just crossed, by the Beer-Lambert law.
void absorb(float distance) {
    vec3 absorption = tableRow(materials, path.medium * MATERIAL_ROWS + ROW_ABSORPTION).rgb;
    vec3 kept = exp(-absorption * distance * view.metresPerUnit);
    path.carried *= kept;
    path.specular *= kept;
}

// How wide the path's cone is after this distance.
float coneWidth(float distance) {
    if (SOURCE != SOURCE_QUEUE) return pixelWidth(distance);
    // A direction of density p stands for a cone 2 / √(πp) radians across. Some 64 of them are averaged over space and
    // time, which is 8 each way. But past about 3°, a mip would mix parts of an atlas that are not neighbours.
    const float SAMPLES_ACROSS = 8.0, WIDEST_ANGLE = 0.05;
    float lobe = min(2.0 * inversesqrt(PI * path.measure) / SAMPLES_ACROSS, WIDEST_ANGLE);
    return path.width + distance * max(lobe, pixelWidth(1.0) * view.perspective);
}

// What a path that has left the scene finds, with its alpha.
vec4 escaped() {
    if (SOURCE != SOURCE_QUEUE) return background(path.direction);
    float weight = sampled(QUEUE_ENVIRONMENT) ? powerHeuristic(path.measure, environmentPdf(path.direction)) : 1.0;
    return vec4(environmentRadiance(path.direction) * weight, 1.0);
}

// Tells the denoiser what the first surface is like.
void describe(Scatterer v) {
    int at = PIXEL_ROWS * path.pixel;
    vec3 specularAlbedo = v.bsdf.specularAlbedo + v.bsdf.glass * v.bsdf.tint + v.bsdf.coatAlbedo;
    float roughness = v.bsdf.coat > 0.0 ? min(v.surface.roughness, v.surface.coatRoughness) : v.surface.roughness;
    pixels.words[at + DIFFUSE_ALBEDO] = vec4(v.bsdf.diffuseAlbedo, 0.0);
    pixels.words[at + SPECULAR_ALBEDO] = vec4(specularAlbedo, roughness);
    pixels.words[at + GEOMETRY] = vec4(v.surface.normal, dot(v.surface.position - view.eye, view.forward));
}

// Whether the light cache would pass unseen here: after a wide lobe, more than a cell away, on a matte surface.
bool suitsCache(Surface s) {
    // Per steradian: three times a diffuse lobe's greatest density.
    const float NARROWEST_LOBE = 1.0;
    bool matte = s.transmission == 0.0 && (s.metallic < 0.5 || s.roughness > 0.5);
    return matte && path.measure < NARROWEST_LOBE && distance(s.position, path.origin) > cellSide(s.position, 0.5);
}

void endInCache(Scatterer v) {
    vec3 albedo = v.bsdf.diffuseAlbedo + v.bsdf.specularAlbedo, normal = v.surface.faceNormal;
    enqueue(QUEUE_CACHE, Ray(path.pixel, v.surface.position + normal * v.offset, normal, random(SCATTER).x,
        path.carried * albedo, path.specular * albedo, 0, 0.0));
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    // `startPath` aims it. Its density of 0 says that no light sample could have taken its place.
    path = Ray(index, vec3(0.0), vec3(0.0), 0.0, vec3(1.0), vec3(0.0), -1, 0.0);
    if (SOURCE == SOURCE_QUEUE) {
        if (index >= incomingLength(QUEUE_PATHS)) return;
        path = incomingRay(index);
    }
    ivec2 pixel = wavePixel(firstTile, path.pixel);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    sequence = sequenceAt(sampleIndex, seed, uvec2(pixel));
    if (SOURCE != SOURCE_QUEUE) startPath(pixel);

    Scatterer v;
    bool found = false, front = true, traced = true;
    float emissionWeight = 1.0;
    if (SOURCE == SOURCE_RASTER) {
        v.surface = storedSurface(pixel);
        v.offset = rebuildingError(pixel);
        found = texelFetch(gDepth, pixel, 0).r > 0.0;
        // A surface that the G-buffer cannot describe is found again by a ray.
        traced = found && has(DRAWN_FORWARD);
    }
    if (SOURCE == SOURCE_RASTER && !traced) path.width = pixelWidth(distanceAt(pixel));
    if (traced) {
        Hit hit = nextHit();
        found = hit.triangle >= 0;
        Triangle triangle = triangleAt(max(hit.instance, 0), max(hit.triangle, 0));
        vec3 weights = barycentrics(triangle, path.origin + path.direction * hit.t, path.direction);
        MeshPoint p = pointOn(triangle, weights, path.direction);
        if (RAY_CONES && found) {
            path.width = coneWidth(hit.t);
            setFootprint(p, path.direction, path.width);
        }
        v.surface = surfaceAt(p);
        footprint = mat2x4(0.0);
        v.offset = triangle.error;
        front = p.front;
        if (sampled(QUEUE_EMITTERS) && SOURCE == SOURCE_QUEUE) {
            float rival = emitterPdf(hit.t, dot(path.direction, p.faceNormal));
            emissionWeight = powerHeuristic(path.measure, rival * (RESAMPLED && bounce == 1 ? RESAMPLED_DENSITY : 1.0));
        }
        if (compiled(TRANSMISSION) && found && path.medium >= 0) absorb(hit.t);
    }

    if (mapped(SLOT_NORMAL)) v.surface.normal = reflectingOutward(v.surface, -path.direction);
    v.bsdf = prepareBsdf(v.surface, -path.direction, true);
    bool unlit = has(UNLIT);
    vec3 glow = unlit ? v.surface.baseColor * view.lightScale : v.surface.emission * v.bsdf.underneath * emissionWeight;
    vec4 emitted = found ? vec4(glow, 1.0) : escaped();
    gather(emitted.rgb, emitted.a);
    if (!found || unlit) return;
    if (SPLIT && SOURCE != SOURCE_QUEUE) describe(v);
    if (sampled(QUEUE_CACHE) && SOURCE == SOURCE_QUEUE && (LAST || suitsCache(v.surface))) endInCache(v);
    else if (!LAST) scatter(v, front);
}
