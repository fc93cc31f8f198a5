// What a ray has hit: the triangle, its material and its maps, as `device_scene/traced/` packs them.
#ifndef HIT_GLSL
#define HIT_GLSL

#include "lib/maps.glsl"
#include "lib/material_table.glsl"
#include "lib/tables.glsl"
#include "lib/vertex.glsl"
#include "rays/ray_maps.glsl"

UINT_TABLE(triangles);
UINT_TABLE(vertices);
UINT_TABLE(instances);

// Farther than anything in render space, and small enough to add to.
const float FAR = 1e30;

// Hits are ordered by distance, then by triangle and instance, so that coplanar layers can be stepped through.
struct Hit {
    float t;
    int triangle;   // negative for none
    int instance;
};

bool precedes(Hit a, Hit b) {
    return a.t < b.t || a.t == b.t && (a.instance < b.instance || a.instance == b.instance && a.triangle < b.triangle);
}

// The `after` of a new ray. No hit at distance 0 follows it.
const Hit NO_PREVIOUS_HIT = Hit(0.0, 0, 0x7fffffff);

mat3x4 recordRows(uvec4 a, uvec4 b, uvec4 c) {
    return mat3x4(uintBitsToFloat(a), uintBitsToFloat(b), uintBitsToFloat(c));
}

struct Triangle {
    mat3 corners;   // in render space
    ivec3 vertices;
    int part;       // the row of `instances` for the triangle's part of the mesh
    mat3x4 transform;
    vec3 normal;    // of the front face, with a length of twice the area
    float error;    // bounds how far rounding can move a point or a hit off the triangle's plane
};

// A point's coordinates go through a transform, an interpolation and a ray's test, and each can lose a few units in
// the last place. This is about eight of them.
const float RELATIVE_ERROR = 1e-6;

// An instance has three rows of transform, and then this row: where its triangles, vertices and parts start.
struct InstanceOffsets {
    int triangle, vertex, part;
    bool mirrored;
};

InstanceOffsets instanceOffsets(int instance) {
    ivec4 row = ivec4(tableRow(instances, 4 * instance + 3));
    return InstanceOffsets(row.x, row.y, row.z, row.w != 0);
}

// Whether the last triangle of `triangleAt` is `COINCIDENT_BACK_FACE`: a coincident triangle faces the other way.
bool currentIsBacked = false;

// Whether `p` is on the back of such a triangle. The ray must then go on to the coincident one.
bool isHiddenBackFace(MeshPoint p) { return hasFeature(COINCIDENT_BACK_FACE) && currentIsBacked && !p.front; }

// Loads a triangle, and sets `currentMaterial` to its material.
Triangle triangleAt(int instance, int index) {
    Triangle t;
    t.transform = recordRows(tableRow(instances, 4 * instance), tableRow(instances, 4 * instance + 1),
        tableRow(instances, 4 * instance + 2));
    InstanceOffsets offsets = instanceOffsets(instance);
    // The three vertices' indices, and the index of the mesh's part.
    ivec4 indices = ivec4(tableRow(triangles, offsets.triangle + index));
    t.part = offsets.part + (indices.w & ~BACKED_BIT);
    currentIsBacked = (indices.w & BACKED_BIT) != 0;
    currentMaterial = int(tableRow(instances, t.part).x);
    // A vertex is three rows: its position, and two of attributes.
    t.vertices = 3 * (offsets.vertex + indices.xyz);
    mat3 local;
    [[unroll]] for (int k = 0; k < 3; k++) {
        local[k] = uintBitsToFloat(tableRow(vertices, t.vertices[k]).xyz);
        t.corners[k] = vec4(local[k], 1.0) * t.transform;
    }
    vec3 u = vec4(local[1] - local[0], 0.0) * t.transform, v = vec4(local[2] - local[0], 0.0) * t.transform;
    t.normal = cross(u, v) * (offsets.mirrored ? -1.0 : 1.0);
    vec4 largest = vec4(max(abs(local[0]), max(abs(local[1]), abs(local[2]))), 1.0);
    t.error = RELATIVE_ERROR * maxOf(largest * mat3x4(abs(t.transform[0]), abs(t.transform[1]), abs(t.transform[2])));
    return t;
}

// Scaled first, since the square of a tiny triangle's area would underflow.
vec3 unitNormalOf(Triangle t, vec3 fallback) {
    return normalizeOr(t.normal / max(maxOf(abs(t.normal)), MIN_FLOAT), fallback);
}

// The barycentric coordinates of a ray that is known to hit the triangle. Möller and Trumbore 1997, "Fast, Minimum
// Storage Ray/Triangle Intersection".
vec3 barycentrics(Triangle t, vec3 origin, vec3 direction) {
    vec3 u = t.corners[1] - t.corners[0], v = t.corners[2] - t.corners[0];
    vec3 across = cross(origin - t.corners[0], direction);
    float area = dot(direction, cross(v, u));
    vec2 b = saturate(vec2(dot(across, v), -dot(across, u)) / (area == 0.0 ? 1.0 : area));
    b /= max(b.x + b.y, 1.0);
    return vec3(1.0 - b.x - b.y, b);
}

// The third and fourth sets of UVs. The last word of a vertex's position is the offset to their row.
vec4 extraUvsOf(int vertex) {
    return uintBitsToFloat(tableRow(vertices, vertex + int(tableRow(vertices, vertex).w)));
}

MeshPoint pointOn(Triangle t, vec3 weights, vec3 direction) {
    Vertex v[3];
    [[unroll]] for (int k = 0; k < 3; k++) {
        Vertex local = unpackVertex(tableRow(vertices, t.vertices[k] + 1), tableRow(vertices, t.vertices[k] + 2));
        v[k] = transformVertex(local, t.transform);
    }
    MeshPoint p;
    p.position = t.corners * weights;
    p.normal = mat3(v[0].normal, v[1].normal, v[2].normal) * weights;
    p.geometricNormal = unitNormalOf(t, -direction);
    p.tangent = mat3x4(v[0].tangent, v[1].tangent, v[2].tangent) * weights;
    p.uvs = mat3x4(v[0].uvs, v[1].uvs, v[2].uvs) * weights;
    p.extraUvs = !hasFeature(EXTRA_UVS) ? vec4(0.0)
        : mat3x4(extraUvsOf(t.vertices[0]), extraUvsOf(t.vertices[1]), extraUvsOf(t.vertices[2])) * weights;
    p.color = mat3x4(v[0].color, v[1].color, v[2].color) * weights;
    p.front = dot(direction, p.geometricNormal) < 0.0;
    p.dp = mat2x3(t.corners[1] - t.corners[0], t.corners[2] - t.corners[0]);
    p.duv = mat2x4(v[1].uvs - v[0].uvs, v[2].uvs - v[0].uvs);
    return p;
}

MeshPoint pointHit(Hit hit, vec3 origin, vec3 direction) {
    Triangle t = triangleAt(hit.instance, hit.triangle);
    return pointOn(t, barycentrics(t, origin + direction * hit.t, direction), direction);
}

#endif
