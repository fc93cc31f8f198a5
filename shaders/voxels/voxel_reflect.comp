#version 460
// Traces reflections through the voxels.

#include "reflections/kernel.glsl"
#include "voxels/volume_gathering.glsl"

float traceReflection(LobeSample ray) {
    point = GatherPoint(surfaceLobe.origin, 0u, surfaceLobe.faceNormal, 0u, 0);
    // The directions are spread over the lobe already, so a cone is only as wide as the lobe's peak.
    vec4 traced = traceVolume(ray.direction, alphaOf(surfaceLobe.roughness), FAR, true);
    reflected += ray.weight * traced.rgb;
    // These few rays would find a panorama's sun only as fireflies, so the environment is capped. The key light is near
    // 1.
    const float MAX_SKY = 16.0;
    vec3 sky = environmentRadiance(ray.direction);
    sky *= min(1.0, MAX_SKY / max(maxOf(sky), 1e-9));
    addEnvironmentLight(ray.weight * sky, vec3(saturate(1.0 - traced.a)));
    // A cone has no one hit, so its image is put about a quarter of the vicinity away.
    return 0.5;
}
