#version 460
// Adds one sample to each pixel's mean albedo and normal: a denoiser's features, or a compositor's layers. The first
// sample also writes the depth and the object, which cannot be averaged.

#include "lib/environment.glsl"
#include "path_trace/next_hit.glsl"
#include "path_trace/path_vertex.glsl"

// A denoiser wants the albedo and normal of what is seen in a mirror or through glass, to keep that sharp.
VARIANT(bool, THROUGH_MIRRORS) = false;

layout(rgba32f) uniform image2DArray features;

// Enough for both walls of two glasses, and a mirror.
const int MAX_MIRRORS = 9;
// A surface counts as a mirror if it is smoother than this, and scatters less than this fraction of its rays diffusely.
const float MAX_ROUGHNESS = 0.2, MAX_DIFFUSE = 0.3;

void accumulate(ivec2 pixel, int layer, vec3 value) {
    vec3 mean = samplesBefore > 0.0 ? imageLoad(features, ivec3(pixel, layer)).rgb : vec3(0.0);
    value = mix(vec3(0.0), value, lessThan(abs(value), vec3(HALF_MAX)));
    imageStore(features, ivec3(pixel, layer), vec4(mix(mean, value, 1.0 / (samplesBefore + 1.0)), 1.0));
}

void main() {
    path = newPath(int(gl_GlobalInvocationID.x));
    ivec2 pixel = startPixelSample();
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    bool atCenter = !THROUGH_MIRRORS && samplesBefore == 0.0;
    generateCameraRay(vec2(pixel) + (atCenter ? vec2(0.5) : randomPair(DIM_PIXEL)),
        atCenter ? vec2(0.5) : randomPair(DIM_LENS));

    vec3 albedo = vec3(0.0), normal = vec3(0.0);
    for (int mirrors = 0; mirrors <= MAX_MIRRORS; mirrors++) {
        Hit hit = nextHit(mirrors == 0, atCenter);
        PathVertex v = vertexAt(Hit(hit.t, max(hit.triangle, 0), max(hit.instance, 0)));
        if (atCenter) {
            float depth = dot(v.surface.position - view.eye, view.forward) * view.metresPerUnit;
            vec2 depthAndObject = hit.triangle < 0 ? vec2(0.0) : vec2(depth, hit.instance + 1);
            imageStore(features, ivec3(pixel, DEPTH_LAYER), vec4(depthAndObject, 0.0, 0.0));
        }
        if (hit.triangle < 0) {
            // The background's own pattern stands for its albedo.
            vec3 sky = environmentRadiance(path.direction);
            albedo = THROUGH_MIRRORS ? path.throughput * sky / (1.0 + maxOf(sky)) : vec3(0.0);
            normal = vec3(0.0);
            break;
        }
        Bsdf b = v.bsdf;
        vec3 transmitted = b.glass * b.transmissionColor + b.diffuseTransmissionAlbedo;
        vec3 surfaceAlbedo = (b.diffuseAlbedo + b.specularAlbedo + transmitted) * b.coatTransmittance + b.coatAlbedo;
        if (THROUGH_MIRRORS) surfaceAlbedo += v.surface.emission / (1.0 + maxOf(v.surface.emission));
        albedo = path.throughput * (materialHas(UNLIT) ? v.surface.baseColor : surfaceAlbedo);
        normal = v.surface.normal;

        float diffuse = lobeProbabilities(b).x + lobeProbabilities(b).z * translucentProbability(b);
        bool mirror = THROUGH_MIRRORS && v.surface.roughness < MAX_ROUGHNESS && diffuse < MAX_DIFFUSE;
        uint pair = uint(2 + DIMS_PER_BOUNCE * mirrors);
        vec2 choice = randomPair(pair + uint(DIM_LOBE));
        choice.x = mix(lobeProbabilities(b).x, 1.0, choice.x);
        if (!mirror || materialHas(UNLIT)
            || !sampleGlossy(b, randomPair(pair + uint(DIM_BSDF)), choice, path.direction)) {
            break;
        }
        path.throughput *= b.glass > 0.0 && dot(path.direction, b.frame[2]) < 0.0
            ? b.transmissionColor : saturate(surfaceAlbedo);
        path.origin = offsetRayOrigin(v, path.direction);
    }
    accumulate(pixel, ALBEDO_LAYER, saturate(albedo));
    accumulate(pixel, NORMAL_LAYER, normal);
}
