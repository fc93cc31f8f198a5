// Gathers light at a point from the lit voxels: by a cone, or by a ray through the distance field.
#ifndef VOLUME_GATHERING_GLSL
#define VOLUME_GATHERING_GLSL

#include "gi/gathering.glsl"
#include "sdf/field_light.glsl"
#include "voxels/cones.glsl"

VARIANT(bool, BY_FIELD) = false;

// The widths of cones over their lengths. Wider ones have less noise, and mix in more of what is beyond a wall.
const float DIFFUSE_APERTURE = 0.15, SHADOW_APERTURE = 0.05;
// A cone is narrowed to stay this many of its widths above its own surface: as far as a filtered sample reaches.
const float CLEARANCE = 1.5;

// No cascade finer than this is used.
int finestCascade = 0;

// What comes along a direction from the `point`, and in alpha how much of it is blocked before `limit`.
vec4 traceVolume(vec3 direction, float aperture, float limit, bool glossy) {
    int cascade = max(cascadeAt(point.position), finestCascade);
    if (BY_FIELD) return lightThroughField(point.position, point.normal, direction, limit, cascade, glossy);
    vec3 origin = point.position + point.normal * coneLift(point.normal) * voxelSize(cascade);
    // A light's own mesh, or what it hangs from, fills the voxels about it.
    vec3 toEnd = point.position + direction * limit - origin;
    if (limit < FAR) limit = length(toEnd) - voxelSize(max(cascadeAt(origin + toEnd), cascade));
    aperture = min(aperture, dot(direction, point.normal) / CLEARANCE);
    return traceCone(Cone(origin, limit < FAR ? normalize(toEnd) : direction, aperture, limit, glossy), cascade);
}

vec3 openInVolume(LightSample toward) {
    float distance = toward.distance < 0.5 * FAR ? toward.distance : FAR;
    float blocked = distance > 0.0 ? traceVolume(toward.direction, SHADOW_APERTURE, distance, false).a : 0.0;
    return vec3(saturate(1.0 - blocked));
}

void gatherBounce(bool glossy) {
    vec3 direction = scatteredDirection(glossy);
    // The directions are spread over the lobe already, so a glossy cone is only as wide as its middle.
    vec4 found = traceVolume(direction, glossy ? alphaOf(point.roughness) : DIFFUSE_APERTURE, FAR, glossy);
    add(found.rgb, direction);
    addEnvironment(vec3(saturate(1.0 - found.a)), direction, glossy);
}

#endif
