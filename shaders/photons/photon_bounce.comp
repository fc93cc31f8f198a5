#version 460
// One bounce of the photons: each scatters off glass or a mirror, or stops, and is stored if it belongs to a caustic. A
// photon is a `RayWorkItem` that starts at a light, and whose throughput is its flux.

#include "path_trace/incoming_rays.glsl"
#include "path_trace/next_hit.glsl"
#include "path_trace/outgoing_rays.glsl"
#include "path_trace/path_vertex.glsl"
#include "photons/emission.glsl"

// This is the first bounce, which emits the photons.
VARIANT(bool, EMITS) = false;

layout(std430) writeonly buffer Photons { uvec4 words[]; } photons;
layout(std430) buffer PhotonCells { uint words[]; } photonCells;
layout(std430) buffer PhotonMarks { uint words[]; } photonMarks;

// A photon that stops with a lower probability than this is dropped: it would be a firefly on any surface nearby.
const float MIN_STOP_PROBABILITY = 0.01;
// Clamps the correction for shading normals, which is unbounded where a face is seen edge-on.
const float MAX_NORMAL_CORRECTION = 4.0;

void insert(vec3 position, int level) {
    ivec3 cell = ivec3(floor(inPhotonCells(position, level)));
    for (int corner = 0; corner < 8; corner++) {
        uint mark = photonMark(cell - cornerOffset(corner), level);
        atomicOr(photonMarks.words[mark >> 5], 1u << (mark & 31u));
    }
    int word = 4 * photonCellRow(cell, level) + (path.pathIndex & 3);
    atomicAdd(photonCells.words[word], 1u);
    // A photon's index is independent of its path, so the highest is as good as a random one, and is deterministic.
    atomicMax(photonCells.words[word + 4], uint(path.pathIndex));
}

void storePhoton(vec3 position, vec3 flux) {
    if (!(meanOf(flux) > MIN_FLOAT)) return;
    Photon photon = Photon(position, -path.direction, flux, path.depth);
    photons.words[2 * path.pathIndex] = photonRow(photon, 0);
    photons.words[2 * path.pathIndex + 1] = photonRow(photon, 1);
    // Near a step between two levels, searches come from both.
    float viewDir = distance(position, view.eye), margin = photonRadius(photonLevel(viewDir) + 1);
    int near = photonLevel(viewDir - margin), far = photonLevel(viewDir + margin);
    for (int level = near; level <= far; level++) insert(position, level);
}

// The factor from the BSDF to its adjoint, which paths from lights need. Veach 1997, "Robust Monte Carlo Methods for
// Light Transport Simulation", chapter 5: refraction does not scale flux by 1 / η², and shading normals are not
// symmetric.
float adjointFactor(PathVertex v, vec3 direction, bool transmitted) {
    vec3 normal = v.bsdf.frame[2], face = v.surface.geometricNormal;
    float normalCorrection = abs(dot(path.direction, normal) * dot(direction, face))
        / max(abs(dot(path.direction, face) * dot(direction, normal)), 1e-12);
    return min(normalCorrection, MAX_NORMAL_CORRECTION) * (transmitted && v.bsdf.eta > 0.0 ? square(v.bsdf.eta) : 1.0);
}

void scatter(PathVertex v, PhotonSurface kind, vec2 uc) {
    vec3 direction;
    if (!sampleGlossy(v.bsdf, random(DIM_BSDF), uc, direction)) return;
    BsdfEval f = evaluateBsdf(v.bsdf, direction);
    float cosine = dot(direction, v.bsdf.frame[2]);
    float pdf = f.pdf - lobeProbabilities(v.bsdf).x * max(cosine, 0.0) / PI;
    bool transmitted = hasFeature(TRANSMISSION) && cosine < 0.0, passes = kind.isPane && transmitted;
    if (!(pdf > 0.0) || !passes && !kind.scattersPhotons) return;
    RayWorkItem ray = path;
    if (transmitted && v.bsdf.eta > 0.0) ray.medium = v.front ? v.material : -1;
    if (!passes) ray.causticState = CAUSTIC;
    ray.throughput *= f.specular / (pdf * maxSurvival()) * adjointFactor(v, direction, transmitted);
    ray.origin = offsetRayOrigin(v, direction);
    ray.direction = direction;
    ray.depth++;
    if (bouncesLeft > 1 && maxOf(ray.throughput) > 0.0 && random(DIM_LIGHT).x < maxSurvival()) enqueueRay(ray);
}

void main() {
    bool live;
    int slot = incomingSlot(live);
    path = EMITS ? newPath(slot) : incomingRay(slot);
    // The photons of one map are one run of a sequence, as if of a pixel that no image has.
    sequence = sequenceAt(uint(path.pathIndex), seed + hash(firstSample), uvec2(0xffffu));
    if (EMITS) emit(float(tableRow(incomingCounts, QUEUE_PATHS).w));
    if (!live || !(maxOf(path.throughput) > 0.0)) return;

    // Only the camera sees through one-sided faces.
    Hit hit = hasFeature(SEE_THROUGH & ~ONE_SIDED) ? nextHit(false, false)
        : traverse(path.origin, path.direction, NO_PREVIOUS_HIT, FAR, false, false);
    if (hit.triangle < 0) return;
    vec3 position = path.origin + path.direction * hit.t;
    if (lampOfPhoton >= 0) path.throughput *= emittedToward(lightAt(lampOfPhoton), position);
    PathVertex v = vertexAt(hit);
    if (materialHas(UNLIT)) return;

    // A photon that could both stop and scatter does one at random, so that it is stored at most once.
    PhotonSurface kind = classifyForPhotons(v.surface);
    vec2 uc = random(DIM_ROULETTE);
    float stopProbability = kind.scattersPhotons || kind.isPane ? lobeProbabilities(v.bsdf).x : 1.0;
    if (uc.x >= stopProbability) {
        scatter(v, kind, uc);
    } else if (path.causticState == CAUSTIC && stopProbability > MIN_STOP_PROBABILITY) {
        storePhoton(v.surface.position, path.throughput / stopProbability);
    }
}
