// A point in a light's frame, and where it falls on the light's shadow maps.
#ifndef SHADOW_RECEIVER_GLSL
#define SHADOW_RECEIVER_GLSL

#include "lib/common.glsl"

uniform texture2DArray sunDepths, lampDepths;

layout(std140) uniform ShadowUniforms {
    float sunSize;
    float lampSize;
    float normalOffset;   // in texels
    int samples;
} shadow;

// A point to be shadowed, in its light's frame.
struct Receiver {
    bool sun;
    vec3 position;
    vec3 normal;
    vec3 toEye;
    float texelSize;      // the width of a map's texel there
    float inverseFar;     // of a lamp
    int map;              // the cascade, or the lamp's first face
    int faces;
    vec4 uvScaleOffset;   // a cascade's, or in x a face's scale
    vec2 toDepth;         // a cascade's scale and offset; a lamp's map holds x over the distance along the face's axis
    mat2x3 lightDisc;     // the half axes of the light's disc; for a sun, at unit distance
    float maxPenumbra;    // the largest kernel, in multiples of `lightDisc`
};

// Where a ray from the light meets a map.
struct Tap {
    vec3 uvLayer;
    float depth;      // of the point itself
    vec3 plane;       // the receiver's plane has depth dot(plane, (u, v, 1))
};

// A vector in the frame of one of a lamp's faces, as `passes/shadow/lamp.rs` orients them.
vec3 inFace(vec3 v, int face) {
    float flip = (face & 1) == 0 ? -1.0 : 1.0;
    return face == 0 ? v : face == 5 ? vec3(-v.x, v.y, -v.z)
        : face < 3 ? vec3(-flip * v.z, v.y, flip * v.x) : vec3(v.x, -flip * v.z, flip * v.y);
}

// Every tap of a lamp picks its own face, so kernels cross the cube's edges with no seam.
Tap tapAt(Receiver r, vec3 offset) {
    vec3 p = r.position + offset;
    if (r.sun) {
        vec2 slope = -r.normal.xy / r.normal.z * r.toDepth.x / r.uvScaleOffset.xy;
        vec2 center = r.position.xy * r.uvScaleOffset.xy + r.uvScaleOffset.zw;
        float depth = p.z * r.toDepth.x + r.toDepth.y;
        return Tap(vec3(p.xy * r.uvScaleOffset.xy + r.uvScaleOffset.zw, r.map), depth,
            vec3(slope, depth - dot(slope, center)));
    }
    vec3 a = vec3(abs(p.xy), r.faces == 6 ? abs(p.z) : p.z);
    int face = r.faces == 1 || a.z >= max(a.x, a.y) ? (p.z < 0.0 && r.faces == 6 ? 5 : 0)
        : a.x > a.y ? (p.x > 0.0 ? 1 : 2) : (p.y > 0.0 ? 3 : 4);
    p = inFace(p, face);
    p.z = max(p.z, 1e-12);
    vec3 n = inFace(r.normal, face) * (r.toDepth.x / dot(r.normal, r.position));
    vec2 slope = n.xy / r.uvScaleOffset.x;
    vec3 plane = vec3(slope, n.z - 0.5 * (slope.x + slope.y));
    return Tap(vec3(p.xy / p.z * r.uvScaleOffset.x + 0.5, r.map + face), r.toDepth.x / p.z, plane);
}

float mapSize(Receiver r) { return r.sun ? shadow.sunSize : shadow.lampSize; }

// The four depths around a texel corner, in the order top left, top right, bottom left, bottom right.
vec4 gatherDepths(Receiver r, Tap tap, vec2 corner) {
    vec3 at = vec3(corner / mapSize(r), tap.uvLayer.z);
    if (r.sun) return textureGather(sampler2DArray(sunDepths, nearestSampler), at).wzxy;
    return textureGather(sampler2DArray(lampDepths, nearestSampler), at).wzxy;
}

// The texel corner nearest to a tap, and in zw how far the tap is from the texel centre before it.
vec4 nearestCorner(Receiver r, Tap tap) {
    vec2 texels = tap.uvLayer.xy * mapSize(r) + 0.5;
    return vec4(floor(texels), fract(texels));
}

// The sixteen depths around a tap, in four gathers.
struct Footprint {
    vec2 corner, fraction;   // as `nearestCorner` gives them
    vec4 quads[4];           // in the order of a quad's own texels
};

vec2 quadCorner(Footprint around, int k) { return around.corner + 2.0 * vec2(k & 1, k >> 1) - 1.0; }

Footprint footprintAround(Receiver r, Tap tap) {
    vec4 nearest = nearestCorner(r, tap);
    Footprint around;
    around.corner = nearest.xy;
    around.fraction = nearest.zw;
    [[unroll]] for (int k = 0; k < 4; k++) around.quads[k] = gatherDepths(r, tap, quadCorner(around, k));
    return around;
}

vec4 innerQuad(Footprint around) {
    return vec4(around.quads[0].w, around.quads[1].z, around.quads[2].y, around.quads[3].x);
}

#endif
