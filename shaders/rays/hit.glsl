// What a ray has hit: the triangle, its material and its maps, as `device_scene/traced.rs` packs them.
#ifndef HIT_GLSL
#define HIT_GLSL

#include "lib/maps.glsl"
#include "lib/material_table.glsl"
#include "lib/vertex.glsl"
#include "rays/traversal.glsl"

uniform utextureBuffer triangles, vertices, instances, texels;

// The texel that a whole coordinate outside a map stands for.
float wrapped(float texel, float size, int wrap) {
    float period = wrap == WRAP_MIRROR ? 2.0 * size : size, within = texel - period * floor((texel + 0.5) / period);
    return clamp(wrap == WRAP_CLAMP ? texel : min(within, 2.0 * size - 1.0 - within), 0.0, size - 1.0);
}

vec4 texelAt(int at, bool srgb) {
    vec4 value = unpackUnorm4x8(texelFetch(texels, at).x);
    return srgb ? vec4(srgbToLinear(value.rgb), value.a) : value;
}

// Always the sharpest mip: a pixel's many rays do the filtering.
vec4 sampleMap(int slot, vec2 uv) {
    if (!mapped(slot)) return vec4(1.0);
    MapSampling sampling = mapSampling(slot);
    // `texels` starts with two words for each image: where it is, and its width and height in sixteen bits each.
    int start = int(texelFetch(texels, 2 * sampling.image).x);
    int packedSize = int(texelFetch(texels, 2 * sampling.image + 1).x);
    ivec2 size = ivec2(packedSize, packedSize >> 16) & 0xffff, wrap = sampling.wrap;
    vec2 at = uv * vec2(size) - 0.5, corner = floor(at), f = sampling.nearest ? step(0.5, at - corner) : at - corner;
    ivec2 x = start + ivec2(wrapped(corner.x, size.x, wrap.x), wrapped(corner.x + 1.0, size.x, wrap.x));
    ivec2 y = size.x * ivec2(wrapped(corner.y, size.y, wrap.y), wrapped(corner.y + 1.0, size.y, wrap.y));
    bool srgb = slot == SLOT_BASE_COLOR || slot == SLOT_EMISSIVE || slot == SLOT_SPECULAR_COLOR
        || slot == SLOT_SHEEN_COLOR;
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

// A point's coordinates go through a transform, an interpolation and a ray's test, and each can lose a few units in
// the last place. This is about eight of them.
const float RELATIVE_ERROR = 1e-6;

// An instance's four rows are its transform and then this.
struct InstanceStarts {
    int triangle, vertex, material;
    bool mirrored;
};

InstanceStarts instanceStarts(int instance) {
    ivec4 row = ivec4(texelFetch(instances, 4 * instance + 3));
    return InstanceStarts(row.x, row.y, row.z, row.w != 0);
}

// Makes its material current.
Triangle triangleAt(int instance, int index) {
    Triangle t;
    t.transform = recordRows(texelFetch(instances, 4 * instance), texelFetch(instances, 4 * instance + 1),
        texelFetch(instances, 4 * instance + 2));
    InstanceStarts starts = instanceStarts(instance);
    // Its three vertices, and which part of the mesh it is in.
    ivec4 indices = ivec4(texelFetch(triangles, starts.triangle + index));
    currentMaterial = int(texelFetch(instances, starts.material + indices.w).x);
    // A vertex is three rows: its position, and two of attributes.
    t.vertices = 3 * (starts.vertex + indices.xyz);
    mat3 local;
    [[unroll]] for (int k = 0; k < 3; k++) {
        local[k] = uintBitsToFloat(texelFetch(vertices, t.vertices[k]).xyz);
        t.corners[k] = vec4(local[k], 1.0) * t.transform;
    }
    vec3 u = vec4(local[1] - local[0], 0.0) * t.transform, v = vec4(local[2] - local[0], 0.0) * t.transform;
    t.normal = cross(u, v) * (starts.mirrored ? -1.0 : 1.0);
    vec4 largest = vec4(max(abs(local[0]), max(abs(local[1]), abs(local[2]))), 1.0);
    t.error = RELATIVE_ERROR * maxOf(largest * mat3x4(abs(t.transform[0]), abs(t.transform[1]), abs(t.transform[2])));
    return t;
}

// Where a ray that is known to hit a triangle does so.
vec3 barycentrics(Triangle t, vec3 origin, vec3 direction) {
    vec3 u = t.corners[1] - t.corners[0], v = t.corners[2] - t.corners[0];
    vec3 across = cross(origin - t.corners[0], direction);
    float area = dot(direction, cross(v, u));
    vec2 b = saturate(vec2(dot(across, v), -dot(across, u)) / (area == 0.0 ? 1.0 : area));
    b /= max(b.x + b.y, 1.0);
    return vec3(1.0 - b.x - b.y, b);
}

MeshPoint pointOn(Triangle t, vec3 weights, vec3 direction) {
    Vertex v[3];
    [[unroll]] for (int k = 0; k < 3; k++) {
        Vertex local = unpackVertex(texelFetch(vertices, t.vertices[k] + 1), texelFetch(vertices, t.vertices[k] + 2));
        v[k] = transformed(local, t.transform);
    }
    MeshPoint p;
    p.position = t.corners * weights;
    p.normal = mat3(v[0].normal, v[1].normal, v[2].normal) * weights;
    // Scaled first, since the square of a tiny triangle's area would underflow.
    p.faceNormal = normalizeOr(t.normal / max(maxOf(abs(t.normal)), LEAST_FLOAT), -direction);
    p.tangent = mat3x4(v[0].tangent, v[1].tangent, v[2].tangent) * weights;
    p.uvs = mat3x4(v[0].uvs, v[1].uvs, v[2].uvs) * weights;
    p.color = mat3x4(v[0].color, v[1].color, v[2].color) * weights;
    p.front = dot(direction, p.faceNormal) < 0.0;
    p.steps = mat2x3(t.corners[1] - t.corners[0], t.corners[2] - t.corners[0]);
    p.uvSteps = mat2x4(v[1].uvs - v[0].uvs, v[2].uvs - v[0].uvs);
    return p;
}

MeshPoint pointHit(Hit hit, vec3 origin, vec3 direction) {
    Triangle t = triangleAt(hit.instance, hit.triangle);
    return pointOn(t, barycentrics(t, origin + direction * hit.t, direction), direction);
}

// A ray gives up after this many see-through surfaces, and takes the last as solid.
const int MAX_LAYERS = 64;

#endif
