// What a ray has hit: the triangle, its material and its maps, as `device_scene/traced.rs` packs them.
#ifndef HIT_GLSL
#define HIT_GLSL

#include "lib/maps.glsl"
#include "lib/material_table.glsl"
#include "lib/traversal.glsl"
#include "lib/vertex.glsl"

uniform utextureBuffer triangles, vertices, instances, texels;

// `scene::Wrap`: repeat, clamp, mirror.
float wrapped(float texel, float size, int mode) {
    float period = mode == 2 ? 2.0 * size : size, within = texel - period * floor((texel + 0.5) / period);
    return clamp(mode == 1 ? texel : min(within, 2.0 * size - 1.0 - within), 0.0, size - 1.0);
}

vec4 texelAt(int at, bool srgb) {
    vec4 value = unpackUnorm4x8(texelFetch(texels, at).x);
    return srgb ? vec4(srgbToLinear(value.rgb), value.a) : value;
}

// Always the sharpest mip: a pixel's many rays do the filtering.
vec4 sampleMap(int slot, vec2 uv) {
    if (!mapped(slot)) return vec4(1.0);
    ivec2 record = ivec2(materialRow(ROW_MAPS + 2 * slot + 1).zw);
    int start = int(texelFetch(texels, 2 * record.y).x), packedSize = int(texelFetch(texels, 2 * record.y + 1).x);
    ivec2 size = ivec2(packedSize, packedSize >> 16) & 0xffff, modes = ivec2(record.x >> 1, record.x >> 3) & 3;
    vec2 at = uv * vec2(size) - 0.5, corner = floor(at), f = (record.x & 32) != 0 ? step(0.5, at - corner) : at - corner;
    ivec2 x = start + ivec2(wrapped(corner.x, size.x, modes.x), wrapped(corner.x + 1.0, size.x, modes.x));
    ivec2 y = size.x * ivec2(wrapped(corner.y, size.y, modes.y), wrapped(corner.y + 1.0, size.y, modes.y));
    bool srgb = slot == BASE_COLOR_MAP || slot == EMISSIVE_MAP || slot == SPECULAR_COLOR_MAP || slot == SHEEN_COLOR_MAP;
    return mix(mix(texelAt(x[0] + y[0], srgb), texelAt(x[1] + y[0], srgb), f.x),
        mix(texelAt(x[0] + y[1], srgb), texelAt(x[1] + y[1], srgb), f.x), f.y);
}

struct Triangle {
    mat3 corners;      // in render space
    ivec3 vertices;
    mat3x4 transform;
    vec3 normal;       // of its front, and as long as twice its area
    float error;       // bounds how far rounding can put a point of it, or a hit on it, off its plane
};

// Makes its material current.
Triangle triangleAt(int instance, int index) {
    Triangle t;
    t.transform = recordRows(texelFetch(instances, 4 * instance), texelFetch(instances, 4 * instance + 1), texelFetch(instances, 4 * instance + 2));
    ivec4 starts = ivec4(texelFetch(instances, 4 * instance + 3)), indices = ivec4(texelFetch(triangles, starts.x + index));
    currentMaterial = int(texelFetch(instances, starts.z + indices.w).x);
    t.vertices = 3 * (starts.y + indices.xyz);
    mat3 local;
    [[unroll]] for (int k = 0; k < 3; k++) {
        local[k] = uintBitsToFloat(texelFetch(vertices, t.vertices[k]).xyz);
        t.corners[k] = vec4(local[k], 1.0) * t.transform;
    }
    t.normal = cross(vec4(local[1] - local[0], 0.0) * t.transform, vec4(local[2] - local[0], 0.0) * t.transform) * (starts.w == 0 ? 1.0 : -1.0);
    vec4 largest = vec4(max(abs(local[0]), max(abs(local[1]), abs(local[2]))), 1.0);
    t.error = 1e-6 * maxOf(largest * mat3x4(abs(t.transform[0]), abs(t.transform[1]), abs(t.transform[2])));
    return t;
}

// Where a ray that is known to hit a triangle does so.
vec3 barycentrics(Triangle t, vec3 origin, vec3 direction) {
    vec3 u = t.corners[1] - t.corners[0], v = t.corners[2] - t.corners[0], across = cross(origin - t.corners[0], direction);
    float area = dot(direction, cross(v, u));
    vec2 b = saturate(vec2(dot(across, v), -dot(across, u)) / (area == 0.0 ? 1.0 : area));
    b /= max(b.x + b.y, 1.0);
    return vec3(1.0 - b.x - b.y, b);
}

MeshPoint pointOn(Triangle t, vec3 weights, vec3 direction) {
    Vertex v[3];
    [[unroll]] for (int k = 0; k < 3; k++) {
        v[k] = transformed(unpackVertex(texelFetch(vertices, t.vertices[k] + 1), texelFetch(vertices, t.vertices[k] + 2)), t.transform);
    }
    vec3 faceNormal = normalizeOr(t.normal / max(maxOf(abs(t.normal)), 1e-37), -direction);
    return MeshPoint(t.corners * weights, mat3(v[0].normal, v[1].normal, v[2].normal) * weights, faceNormal,
        mat3x4(v[0].tangent, v[1].tangent, v[2].tangent) * weights, mat3x4(v[0].uvs, v[1].uvs, v[2].uvs) * weights,
        mat3x4(v[0].color, v[1].color, v[2].color) * weights, dot(direction, faceNormal) < 0.0,
        mat2x3(t.corners[1] - t.corners[0], t.corners[2] - t.corners[0]), mat2x4(v[1].uvs - v[0].uvs, v[2].uvs - v[0].uvs));
}

MeshPoint pointHit(Hit hit, vec3 origin, vec3 direction) {
    Triangle t = triangleAt(hit.instance, hit.triangle);
    return pointOn(t, barycentrics(t, origin + direction * hit.t, direction), direction);
}

// A ray gives up after this many see-through surfaces, and takes the last as solid.
const int MAX_LAYERS = 64;

#endif
