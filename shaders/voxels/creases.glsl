// Where a wall stands on a face, the face's own point may be inside the wall or beyond it. Lit there, every crease of a
// room would be black, or as bright as outdoors. So such a face is lit beside the wall.
#ifndef CREASES_GLSL
#define CREASES_GLSL

#include "voxels/cones.glsl"

// How far from the wall, in voxels.
const float BESIDE_WALL = 0.5;

ivec3 layerTexel(int cascade, ivec3 voxel, int axis, bool backward) {
    return ivec3(texelOf(faceOf(clamp(voxel, 0, VOXEL_SIDE - 1), axis, backward), VOXEL_SIDE), cascade);
}

// What stands across an axis in a voxel: where it starts and ends from the centre, and which of those are fronts.
struct Wall {
    bool stands;
    vec2 span;
    bvec2 fronts;
};

Wall wallIn(int cascade, ivec3 voxel, int axis, vec3 ownNormal) {
    uvec2 words = texelFetch(voxelSurfaces, layerTexel(cascade, voxel, axis, false), 0).xy;
    FaceSurface low = unpackFace(words);
    FaceSurface high = unpackFace(texelFetch(voxelSurfaces, layerTexel(cascade, voxel, axis, true), 0).xy);
    // A slanted or curved surface has faces on several axes itself.
    bool stands = words.x != 0u && abs(dot(low.normal, ownNormal)) < 0.5 && abs(withAxisLast(low.normal, axis).z) > 0.7;
    vec2 span = vec2(withAxisLast(low.offset, axis).z, withAxisLast(high.offset, axis).z);
    return Wall(stands, span, bvec2(low.front, high.front));
}

// How far a face's point must move along one of the axes across it.
float outOfCrease(int cascade, Face face, FaceSurface own, int axis) {
    ivec3 voxel = ivec3(voxelCenter(face)), onward = ivec3(equal(ivec3(axis), ivec3(0, 1, 2)));
    Wall wall = wallIn(cascade, voxel, axis, own.normal);
    if (!wall.stands) return 0.0;
    // A thin wall may have its other side in the next voxel.
    ivec2 beyond = ivec2(-1, 1);
    int behind = wall.fronts.x == wall.fronts.y ? 0 : wall.fronts.x ? 1 : -1;
    Wall next = wallIn(cascade, voxel + behind * onward, axis, own.normal);
    if (behind != 0 && next.stands && (behind > 0 ? next.fronts.y : next.fronts.x)) {
        wall.span = vec2(min(wall.span.x, next.span.x + float(behind)), max(wall.span.y, next.span.y + float(behind)));
        wall.fronts = bvec2(true);
        beyond += ivec2(min(behind, 0), max(behind, 0));
    }
    // The side that this surface goes on to; else the side that the wall's front is on; else the darker.
    vec4 under = texelFetch(voxelLight, layerTexel(cascade, voxel + beyond.x * onward, face.axis, face.backward), 0);
    vec4 over = texelFetch(voxelLight, layerTexel(cascade, voxel + beyond.y * onward, face.axis, face.backward), 0);
    if (under.a == 0.0 && over.a == 0.0) return 0.0;
    bool up = under.a == 0.0 || over.a == 0.0 ? over.a > 0.0
        : wall.fronts.x != wall.fronts.y ? wall.fronts.y : meanOf(over.rgb) * under.a < meanOf(under.rgb) * over.a;
    float from = dot(own.offset, vec3(onward));
    return up ? max(wall.span.y + BESIDE_WALL - from, 1e-3) : min(wall.span.x - BESIDE_WALL - from, -1e-3);
}

// Along the two axes across it, in voxels.
vec2 outOfCreases(int cascade, Face face, FaceSurface own) {
    return vec2(outOfCrease(cascade, face, own, (face.axis + 1) % 3),
        outOfCrease(cascade, face, own, (face.axis + 2) % 3));
}

#endif
