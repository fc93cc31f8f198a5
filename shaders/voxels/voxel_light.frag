#version 460
// Light injection for one cascade: direct light through the shadow maps, and indirect light from the voxels' current
// radiance. So each round adds a bounce.

#include "shadow/shadows.glsl"
#include "voxels/creases.glsl"
#include "voxels/volume_gathering.glsl"

layout(push_constant) uniform VoxelLightConstants {
    int cascade;
    int finest;      // the first cascade that has light to gather
    uint roundIndex;
};

// One sample of irradiance over π, with the direction of its crease offset coded from 1 to 9 in alpha; and a copy of
// the face's previous radiance.
layout(location = 0) out vec4 outIrradiance;
layout(location = 1) out vec4 outPrevious;

// A face's point is known to a 64th of a voxel, so its shadow lookup is offset by more than that.
const float SHADOW_OFFSET = 0.05;

vec3 lightVisibility(int queue, int index, LightSample lightSample) {
    if (queue != QUEUE_SUNS && queue != QUEUE_LAMPS) return volumeVisibility(lightSample);
    Light light = lightAt(index);
    vec3 receiver = point.position + point.normal * SHADOW_OFFSET * voxelSize(cascade);
    float noise = toUnit(hash(point.seed + roundIndex));
    if (light.shadowMapCount == 0) return volumeVisibility(lightSample);
    return queue == QUEUE_SUNS ? sunShadow(index, light, receiver, point.normal, point.normal, noise)
        : lampShadow(index, light, receiver, point.normal, point.normal, noise);
}

void main() {
    ivec3 texel = ivec3(gl_FragCoord.xy, cascade);
    uvec2 words = texelFetch(voxelSurfaces, texel, 0).xy;
    FaceSurface surface = unpackFace(words);
    Face face = faceAt(texel.xy, VOXEL_SIDE);
    vec2 offsets = creaseOffsets(cascade, face, surface);
    vec3 offset = rotateZToAxis(vec3(offsets, 0.0), face.axis);
    vec3 inVoxels = voxelCenter(face) + surface.offset + offset - surface.normal * dot(offset, surface.normal);
    vec3 position = volume.cubes[cascade].xyz + inVoxels * voxelSize(cascade);
    point = GatherPoint(position, hash(uint(texel.x + (texel.y << 16))), surface.normal, roundIndex, 0);
    finestCascade = finest;
    gatherBounce();
    sampleLights(GATHER_CELLS, false);
    outIrradiance.rgb = clampToHalf(surface.unlit ? vec3(view.preExposure) : light.rgb);
    outIrradiance.a = 1.0 + dot(sign(offsets) + 1.0, vec2(1.0, 3.0));
    outPrevious = texelFetch(voxelLight, texel, 0);
}
