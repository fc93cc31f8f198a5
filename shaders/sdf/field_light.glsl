// Bounced light by the distance field: a ray is sphere traced, and takes the light of the voxel's face where it ends.
// Wright et al. 2022, "Lumen: Real-time Global Illumination in Unreal Engine 5".
#ifndef FIELD_LIGHT_GLSL
#define FIELD_LIGHT_GLSL

#include "rays/hit.glsl"
#include "sdf/field.glsl"
#include "voxels/cones.glsl"

// The light of the surface that a ray has just ahead of it.
vec3 surfaceLight(int cascade, vec3 position, vec3 direction, bool glossy) {
    // A ray only sees faces that are turned to it. Where the likeliest is missing, the others stand in.
    const float STAND_IN = 0.02;
    vec3 weights = max(-fieldNormal(cascade, position, -direction) * sign(direction), 0.0);
    weights = weights * weights * weights + STAND_IN * abs(direction);
    vec4 sum = vec4(0.0);
    [[unroll]] for (int axis = 0; axis < 3; axis++) {
        bool backward = direction[axis] < 0.0;
        vec3 at = withAxisLast(inCascade(cascade, position) * float(VOXEL_SIDE), axis);
        int slab = clamp(int(backward ? float(VOXEL_SIDE) - at.z : at.z), 0, VOXEL_SIDE - 2);
        // A neighbour may be beyond a wall, so only a reflection is filtered.
        vec2 across = glossy ? at.xy : floor(at.xy) + 0.5;
        vec4 light = slabLight(cascade, axis, backward, slab, 0, across, glossy);
        // What is behind a face that is partly covered is mostly the inside of something.
        if (light.a == 0.0) light = slabLight(cascade, axis, backward, slab + 1, 0, across, glossy);
        sum += weights[axis] * light;
    }
    return sum.rgb / max(sum.a, 1e-6);
}

// With an alpha of 1 if the ray hits anything before `limit`.
vec4 lightThroughField(vec3 position, vec3 normal, vec3 direction, float limit, int cascade, bool glossy) {
    vec3 origin = position + normal * FIELD_LIFT * fieldCell(cascade);
    if (limit < FAR) {
        // The ray is aimed a cell clear of what glows, or a low one would end in that surface's skin.
        vec3 end = position + direction * limit;
        int there = max(cascadeAt(end), cascade);
        end += fieldNormal(there, end - direction * 2.0 * fieldCell(there), -direction) * fieldCell(there);
        direction = normalizeOr(end - origin, direction);
    }
    FieldHit hit = sphereTrace(origin, direction, limit, cascade, THIN, 0.0);
    if (hit.cascade < 0 || limit < FAR) return vec4(0.0, 0.0, 0.0, hit.cascade >= 0);
    // The last step may have ended on the surface, where the field has no slope.
    vec3 before = origin + direction * max(hit.t - FIELD_LIFT * fieldCell(hit.cascade), 0.0);
    return vec4(surfaceLight(hit.cascade, before, direction, glossy), 1.0);
}

#endif
