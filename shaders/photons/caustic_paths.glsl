// Classifies paths by whether photons carry their light, so that the path tracer can leave out exactly those.
//
// A caustic is light that meets glass or a mirror once or more, and then a wide lobe: L S+ D in Heckbert's notation.
// Photons are stored at that wide lobe, and a camera path gathers them at every wide lobe that it meets. Any light that
// the path then reaches by way of only glass and mirrors has already been counted.
#ifndef CAUSTIC_PATHS_GLSL
#define CAUSTIC_PATHS_GLSL

#include "lib/bsdf_sampling.glsl"
#include "rays/glass_shadows.glsl"
#include "rays/hit.glsl"

// A bit for the queue of each kind of light that emits photons.
VARIANT(uint, PHOTON_LIGHTS) = 0u;
#define WITH_PHOTONS (PHOTON_LIGHTS != 0u)
#define emitsPhotons(queue) ((PHOTON_LIGHTS >> (queue) & 1u) != 0u)

// The scene has a delta light, so photons also carry the faint reflections of any smooth surface.
VARIANT(bool, POINT_SOURCES) = false;

// A path's `causticState`: its last vertices gathered no photons; it has gathered, and met at most panes since; or it
// has gathered, and met only glass and mirrors since. A photon's state becomes CAUSTIC at its first glass or mirror.
const int NO_GATHER = 0, AFTER_GATHER = 1, CAUSTIC = 2;

// How photon mapping treats a surface's specular lobes. Diffuse lobes are always wide.
struct PhotonSurface {
    bool narrow;            // too narrow to gather photons with
    bool scattersPhotons;   // photons scatter by them
    bool isPane;            // shadow rays pass through, so transmission alone makes no caustic
};

// The material of `s` must be current.
PhotonSurface classifyForPhotons(Surface s) {
    bool polished = s.roughness < CAUSTIC_ROUGHNESS, coated = s.coat > 0.0 && s.coatRoughness < CAUSTIC_ROUGHNESS;
    bool glass = hasFeature(TRANSMISSION) && s.transmission > 0.0;
    bool scattersPhotons = polished && materialHas(CASTS_CAUSTICS) && (glass || s.metallic > 0.5)
        || POINT_SOURCES && s.roughness < SMOOTH_ROUGHNESS && materialHas(REFLECTS_POINTS);
    return PhotonSurface(polished || coated, scattersPhotons, glass && passesShadowRays(s.thickness, s.roughness));
}

// A path's `causticState` after a specular reflection or transmission.
int afterSpecular(int causticState, PhotonSurface kind, bool transmitted) {
    if (kind.isPane && transmitted) return causticState;
    if (kind.scattersPhotons) return causticState == NO_GATHER ? NO_GATHER : CAUSTIC;
    return kind.narrow ? NO_GATHER : AFTER_GATHER;
}

// Whether photons already carry the light of this queue that a path in this state finds.
bool isInPhotonMap(int causticState, int queue) { return causticState == CAUSTIC && emitsPhotons(queue); }

#endif
