// The backdrop, a plain or transparent background, as seen through glass. It lights nothing: it replaces the
// environment only for a path that has met nothing but glass, and still heads away from the camera.
#ifndef BACKDROP_GLSL
#define BACKDROP_GLSL

#include "background/background.glsl"
#include "lib/bsdf_sampling.glsl"
#include "path_trace/path.glsl"

bool hitsBackdrop(vec3 direction) {
    return hasFeature(TRANSMISSION) && ON_BACKDROP && dot(direction, view.forward) > 0.0;
}

// Whether the path has still met nothing but glass after scattering here. A reflection off the first surface shows the
// environment, as a mirror's does.
bool stillSeesBackdrop(Bsdf b, bool transmitted) {
    bool byGlass = transmitted ? maxOf(b.diffuseTransmissionAlbedo) == 0.0
        : path.depth > 0 && maxOf(b.diffuseAlbedo) < BLACK_ALBEDO;
    return path.seesBackdrop && b.glass > 0.0 && byGlass;
}

#endif
