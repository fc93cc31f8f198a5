// The path tracer's side of photon mapping: which hits gather photons, and which light a path must then leave out.
#ifndef CAUSTICS_GLSL
#define CAUSTICS_GLSL

#include "path_trace/path.glsl"
#include "photons/caustic_paths.glsl"
#include "photons/gathering.glsl"

#define WITH_CAUSTICS WITH_PHOTONS

// The path's next `causticState` after a specular reflection at its vertex, and after a specular transmission.
ivec2 specularStates;

// The material of `s` must be current.
void setSpecularStates(Surface s) {
    PhotonSurface kind = classifyForPhotons(s);
    specularStates = ivec2(afterSpecular(path.causticState, kind, false), afterSpecular(path.causticState, kind, true));
}

// Whether a hit here is to be queued for `photons/photon_gather.comp`. A caustic has scattered once on its way.
bool mayHaveCaustic(vec3 position) { return WITH_PHOTONS && mayFindPhotons(position) && bouncesLeft > 1; }

// Whether a path in this state has already gathered the light of this queue that it finds.
bool hasGathered(int causticState, int queue) {
    return isInPhotonMap(causticState, queue == QUEUE_SKY ? QUEUE_ENVIRONMENT : queue);
}

// The `causticState` after scattering. A path has only one, so where the diffuse and specular parts of `f` would lead
// to different states, one part is chosen at random and `f` is reweighted.
int nextCausticState(inout BsdfEval f, bool transmitted) {
    int specular = transmitted ? specularStates.y : specularStates.x;
    if (!hasFeature(SPECULAR | TRANSMITS) || specular == AFTER_GATHER) return AFTER_GATHER;
    float probability = meanOf(f.specular) / max(meanOf(f.value), MIN_FLOAT);
    bool isSpecular = hashedRandom(DIM_LOBE) < probability;
    f = isSpecular ? scaled(BsdfEval(f.specular, f.specular, f.pdf), vec3(1.0 / probability))
        : scaled(withoutSpecular(f), vec3(1.0 / (1.0 - probability)));
    return isSpecular ? specular : AFTER_GATHER;
}

#endif
