#version 460
// The textbook path tracer: one invocation follows one path to its end. It has next-event estimation, multiple
// importance sampling (MIS) and Russian roulette, and nothing else. Kajiya 1986, "The Rendering Equation"; Veach and
// Guibas 1995, "Optimally Combining Sampling Techniques for Monte Carlo Rendering".

#include "background/background.glsl"
#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "path_trace/lamp_sampling.glsl"
#include "path_trace/next_hit.glsl"
#include "path_trace/path_vertex.glsl"
#include "rays/transmittance.glsl"

layout(std430) writeonly buffer Pixels { vec4 words[]; } pixels;

// The first bounces carry most of the light, so roulette starts at this depth.
const int ROULETTE_MIN_DEPTH = 2;

// The light of one of the suns and lamps. No scattered ray can hit these, so there is no MIS.
vec3 sampleSunsAndLamps(PathVertex v) {
    if (lightCounts.total == 0) return vec3(0.0);
    int index = int(random(DIM_LIGHT).y * float(lightCounts.total));
    bool sun = index < lightCounts.suns;
    Light chosen = lightAt(index);
    vec3 position = v.surface.position, direction = sampleDirection(chosen, sun, position, random(DIM_LAMP));
    LightSample light = evaluateLight(chosen, sun, position, direction);
    BsdfEval f = evaluateBsdf(v.bsdf, direction);
    if (path.depth > 0 && isSpecularLeftOut(v, light)) f = withoutSpecular(f);
    vec3 origin = offsetRayOrigin(v, direction);
    vec3 visibility = transmittance(origin, direction, shadowRayLength(chosen, light), true, true);
    return f.value * light.radiance * visibility * float(lightCounts.total) / (light.pdf > 0.0 ? light.pdf : 1.0);
}

// The light of a sample of an emissive triangle or the environment, which the scattered ray may find too.
vec3 weightedByMis(PathVertex v, LightSample light) {
    BsdfEval f = evaluateBsdf(v.bsdf, light.direction);
    vec3 origin = offsetRayOrigin(v, light.direction);
    vec3 visibility = transmittance(origin, light.direction, max(light.distance, 0.0), false, true);
    return f.value * light.radiance * visibility * powerHeuristic(light.pdf, f.pdf) / light.pdf;
}

vec3 sampleDirectLight(PathVertex v) {
    vec3 light = sampleSunsAndLamps(v), origin = v.surface.position + v.surface.geometricNormal * v.offset;
    if (hasQueue(QUEUE_ENVIRONMENT)) light += weightedByMis(v, sampleEnvironment(random(DIM_ENVIRONMENT)));
    if (hasQueue(QUEUE_EMITTERS)) {
        light += weightedByMis(v, sampleEmitter(origin, random(DIM_LIGHT).x, random(DIM_EMITTER)));
    }
    return light;
}

// What the surface at `hit` emits toward the path, with the other half of the MIS weight.
vec3 emittedAt(PathVertex v, Hit hit) {
    vec3 emitted = v.surface.emission * v.bsdf.coatTransmittance;
    if (path.depth == 0 || !hasQueue(QUEUE_EMITTERS)) return emitted;
    Triangle t = triangleAt(hit.instance, hit.triangle);
    float pdf = pmfByPower(t) * trianglePdf(path.origin, t, hit.t, dot(path.direction, v.surface.geometricNormal));
    return emitted * powerHeuristic(path.pdf, pdf);
}

// Gives the path its next ray. Returns false if it ends here.
bool scatter(PathVertex v) {
    vec3 direction;
    if (!sampleBsdf(v.bsdf, random(DIM_BSDF), random(DIM_LOBE), direction)) return false;
    BsdfEval f = evaluateBsdf(v.bsdf, direction);
    path.throughput *= f.value / f.pdf;
    float survival = min(path.depth < ROULETTE_MIN_DEPTH ? 1.0 : maxOf(path.throughput), maxSurvival());
    if (!(f.pdf > 0.0 && random(DIM_ROULETTE).y < survival)) return false;
    path.throughput /= survival;
    if (dot(direction, v.bsdf.frame[2]) < 0.0 && v.bsdf.eta > 0.0) path.medium = v.front ? v.material : -1;
    path.origin = offsetRayOrigin(v, direction);
    path.direction = direction;
    path.pdf = f.pdf;
    path.depth++;
    return true;
}

// The radiance that arrives along the camera's ray, with its alpha.
vec4 trace() {
    vec3 radiance = vec3(0.0);
    while (true) {
        Hit hit = nextHit(path.depth == 0, false);
        if (hit.triangle < 0) {
            if (path.depth == 0) return background(path.origin, path.direction);
            float weight = hasQueue(QUEUE_ENVIRONMENT) ? powerHeuristic(path.pdf, environmentPdf(path.direction)) : 1.0;
            return vec4(radiance + path.throughput * environmentRadiance(path.direction) * weight, 1.0);
        }
        PathVertex v = vertexAt(hit);
        if (materialHas(UNLIT)) return vec4(radiance + path.throughput * v.surface.baseColor * view.preExposure, 1.0);
        radiance += path.throughput * emittedAt(v, hit);
        if (bouncesLeft == 0) break;
        radiance += path.throughput * sampleDirectLight(v);
        if (!scatter(v)) break;
    }
    return vec4(radiance, 1.0);
}

void main() {
    path = newPath(int(gl_GlobalInvocationID.x));
    generateCameraRay(vec2(startPixelSample()) + randomPair(DIM_PIXEL), randomPair(DIM_LENS));
    // Alpha is stored less one.
    pixels.words[path.pathIndex] = trace() - vec4(0, 0, 0, 1);
}
