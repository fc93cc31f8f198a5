// Gathers light at a point from the lit voxels: by a cone, or by a ray through the distance field.
#ifndef VOLUME_GATHERING_GLSL
#define VOLUME_GATHERING_GLSL

#include "gi/gathering.glsl"
#include "sdf/field_light.glsl"
#include "voxels/cones.glsl"

VARIANT(bool, TRACE_SDF) = false;

// Apertures, as diameter over distance. Wider cones are less noisy, but leak more light through walls.
const float DIFFUSE_APERTURE = 0.15, SHADOW_APERTURE = 0.05;
// A cone is narrowed to stay this many of its widths above its own surface: as far as a filtered sample reaches.
const float CLEARANCE = 1.5;

// No cascade finer than this is used.
int finestCascade = 0;

// The radiance from a direction at the current `point`, and in alpha its occlusion up to `limit`.
vec4 traceVolume(vec3 direction, float aperture, float limit, bool glossy) {
    int cascade = max(cascadeAt(point.position), finestCascade);
    if (TRACE_SDF) return traceFieldLight(point.position, point.normal, direction, limit, cascade, glossy);
    vec3 origin = point.position + point.normal * coneOffset(point.normal) * voxelSize(cascade);
    // A light's own mesh, or its mount, fills the voxels around it.
    vec3 toEnd = point.position + direction * limit - origin;
    if (limit < FAR) limit = length(toEnd) - voxelSize(max(cascadeAt(origin + toEnd), cascade));
    aperture = min(aperture, dot(direction, point.normal) / CLEARANCE);
    return traceCone(Cone(origin, limit < FAR ? normalize(toEnd) : direction, aperture, limit, glossy), cascade);
}

vec3 volumeVisibility(LightSample lightSample) {
    float distance = lightSample.distance < 0.5 * FAR ? lightSample.distance : FAR;
    float occlusion = distance > 0.0 ? traceVolume(lightSample.direction, SHADOW_APERTURE, distance, false).a : 0.0;
    return vec3(saturate(1.0 - occlusion));
}

void gatherBounce() {
    vec3 direction = sampleScatter();
    vec4 traced = traceVolume(direction, DIFFUSE_APERTURE, FAR, false);
    addRadiance(traced.rgb, direction);
    addEnvironment(vec3(saturate(1.0 - traced.a)), direction);
}

#endif
