#version 460
// Finds the first triangle of each face of each voxel, and how much of the face is covered.

#include "voxels/faces.glsl"

// Two words for each texel of the atlas. One has how far forward that is in its high byte, and then its number; 0 is
// none. The other has the points that any triangle covers.
layout(std430) buffer Firsts { uint words[]; } firsts;

const int SIDE = VOXEL_SIDE;
// Half a voxel's diagonal.
const float REACH = 0.87;
// A surface that faces an axis less than this is edge-on to it.
const float EDGE_ON = 0.1;

// A bit for each of 4x4 points of a face that a triangle covers. The face is the square from 0 to 1.
uint coveredPoints(vec2 a, vec2 b, vec2 c) {
    // Each edge's function is positive on the same side, and is linear in the point.
    vec3 x = vec3(a.y - b.y, b.y - c.y, c.y - a.y), y = vec3(b.x - a.x, c.x - b.x, a.x - c.x);
    vec3 atOrigin = vec3(a.x * b.y - a.y * b.x, b.x * c.y - b.y * c.x, c.x * a.y - c.y * a.x);
    float winding = signOf(atOrigin.x + atOrigin.y + atOrigin.z);
    uint points = 0u;
    [[unroll]] for (int k = 0; k < 16; k++) {
        vec2 point = (vec2(k & 3, k >> 2) + 0.5) / 4.0;
        points |= uint(minOf(winding * (atOrigin + x * point.x + y * point.y)) >= 0.0) << k;
    }
    return points;
}

void cover(ivec3 cell, vec3 toNearest, mat3 corners, vec3 normal, int triangle) {
    // A little over a half, so that a surface on the border of two voxels is not lost between them.
    if (maxOf(abs(toNearest)) > 0.501) return;
    corners -= mat3(vec3(cell), vec3(cell), vec3(cell));
    [[dont_unroll]] for (int axis = 0; axis < 3; axis++) {
        if (abs(withAxisLast(normal, axis).z) < EDGE_ON) continue;
        uint points = coveredPoints(withAxisLast(corners[0], axis).xy, withAxisLast(corners[1], axis).xy,
            withAxisLast(corners[2], axis).xy);
        [[unroll]] for (int way = 0; way < 2; way++) {
            int word = 2 * faceIndex(texelOf(faceOf(cell, axis, way == 1), VOXEL_SIDE));
            uint forward = uint(128.0 + (way == 1 ? 250.0 : -250.0) * withAxisLast(toNearest, axis).z);
            atomicMax(firsts.words[word], forward << 24 | uint(triangle));
            if (points != 0u) atomicOr(firsts.words[word + 1], points);
        }
    }
}

#include "volume/scan.glsl"
