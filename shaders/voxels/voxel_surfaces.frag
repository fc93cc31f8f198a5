#version 460
// Evaluates the material of each face's frontmost triangle.

#include "gi/albedo.glsl"
#include "volume/triangles.glsl"
#include "voxels/faces.glsl"

WORD_TABLE(frontmost);

layout(location = 0) out uvec2 outSurface;
layout(location = 1) out vec4 outEmission;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    uint first = tableWord(frontmost, 2 * faceIndex(texel));
    Face face = faceAt(texel, VOXEL_SIDE);
    Triangle t = sceneTriangle(int(first & 0xffffffu));
    mat3 corners = inCells(t, VOXEL_SIDE);
    vec3 weights = closestBarycentrics(corners, voxelCenter(face));
    vec3 travel = rotateZToAxis(vec3(0.0, 0.0, face.backward ? -1.0 : 1.0), face.axis);
    MeshPoint p = pointOn(t, weights, travel);
    setFootprint(p, p.geometricNormal, voxelSize(cascade));
    vec3 albedo = evenAlbedo(bounceSurfaceAt(baseColorAt(p.uvs, p.color).rgb, p.uvs));
    vec3 normal = p.front ? p.geometricNormal : -p.geometricNormal;
    float covered = float(max(bitCount(tableWord(frontmost, 2 * faceIndex(texel) + 1)), 1)) / 16.0;
    vec3 offset = corners * weights - voxelCenter(face);
    outSurface = packFace(FaceSurface(offset, normal, albedo, covered, materialHas(UNLIT), p.front));
    outEmission = vec4(clampToHalf(emissionAt(p.uvs, p.front)), 1.0) * covered;
}
