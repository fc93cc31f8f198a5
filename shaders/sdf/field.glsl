// The distance field, and sphere tracing through it. Hart 1996, "Sphere Tracing".
//
// Meshes need not be closed, so the field has no sign, and its filtered distance never falls to zero between two cells.
// The way to the nearest surface does, since it turns round there. So a cell has both (Faugeras and Gomes 2000,
// "Dynamic Shapes of Arbitrary Dimension: The Vector Distance Functions").
#ifndef FIELD_GLSL
#define FIELD_GLSL

#include "volume/cascades.glsl"

// A layer for each cascade, with a tile for each slice. A texel has the way and the distance, over `FIELD_RANGE`.
uniform texture2DArray field;

// In cells. A ray has hit when it is this near.
const float SKIN = 0.21;
// A plane halfway between two cells has a filtered distance of a half. Less this, it is within the skin.
const float FILTERED_EXCESS = 0.33;
// How far above its surface a ray starts, and its shortest step.
const float FIELD_LIFT = 0.6, LEAST_STEP = 0.25;
// Enough to clear the skin of a wall that is seen at ten degrees.
const float CREASE_STEP = 2.0;
// Enough to cross a cascade along a wall.
const int MOST_STEPS = FIELD_SIDE;

float fieldCell(int cascade) { return volume.cubes[cascade].w / float(FIELD_SIDE); }

vec4 sliceAt(int cascade, int slice, vec2 at) {
    vec2 texel = vec2(FIELD_SIDE * ivec2(slice % FIELD_COLUMNS, slice / FIELD_COLUMNS)) + at;
    vec2 uv = texel / vec2(FIELD_SIDE * ivec2(FIELD_COLUMNS, FIELD_SIDE / FIELD_COLUMNS));
    return textureLod(sampler2DArray(field, linearSampler), vec3(uv, cascade), 0.0);
}

// The way and the distance, in cells.
vec4 fieldSample(int cascade, vec3 position) {
    vec3 at = clamp(inCascade(cascade, position) * float(FIELD_SIDE), 0.5, float(FIELD_SIDE) - 0.5);
    int slice = min(int(at.z - 0.5), FIELD_SIDE - 2);
    vec4 found = mix(sliceAt(cascade, slice, at.xy), sliceAt(cascade, slice + 1, at.xy), at.z - 0.5 - float(slice));
    return (found - vec4(0.5, 0.5, 0.5, 0.0)) * float(FIELD_RANGE);
}

// In cells, and no more than `FIELD_RANGE`.
float fieldAt(int cascade, vec3 position) {
    vec4 found = fieldSample(cascade, position);
    // The way also turns round halfway between two surfaces, where the distance is the one to trust.
    return max(length(found.xyz), found.w - FILTERED_EXCESS * saturate(2.0 - found.w));
}

// Away from the nearest surface.
vec3 fieldNormal(int cascade, vec3 position, vec3 fallback) {
    return normalizeOr(-fieldSample(cascade, position).xyz, fallback);
}

struct FieldHit {
    int cascade;   // -1 if nothing was hit
    float t;
    float open;    // about how much of a cone round the ray is clear
};

// The rays to all of a light.
struct Beam {
    float widening;  // its radius over its length
    float facing;    // the cosine at which it meets the light's plane
};
const Beam THIN = Beam(0.0, 1.0);

// `jitter`, from 0 to 1, breaks up the bands that the steps leave in a penumbra. What lies within a cell and a half of
// the light's plane, at `limit`, is passed, being the light's own mesh or its mount.
FieldHit sphereTrace(vec3 origin, vec3 direction, float limit, int cascade, Beam beam, float jitter) {
    FieldHit hit = FieldHit(-1, jitter * LEAST_STEP * fieldCell(cascade), 1.0);
    for (; cascade < volume.count && hit.cascade < 0; cascade++) {
        float cell = fieldCell(cascade), before = 0.0;
        float exit = min(cascadeExit(cascade, origin, direction), limit - 1.5 * cell / beam.facing);
        for (int steps = 0; hit.t < exit; steps++) {
            float distance = fieldAt(cascade, origin + direction * hit.t);
            // Only what comes nearer counts, so a ray may leave its own surface, or a corner.
            if (distance < before) {
                // The beam narrows again, to stay well clear of the ceiling that the light is on.
                float reach = min(beam.widening * hit.t, 0.5 * beam.facing * (limit - hit.t));
                float radius = clamp(reach / cell, FIELD_LIFT, float(FIELD_RANGE) - SKIN);
                hit.open = min(hit.open, saturate((distance - SKIN) / radius));
            }
            if (hit.open == 0.0 || steps == MOST_STEPS) {
                hit.cascade = cascade;
                break;
            }
            // This cascade knows nothing of what is beyond it.
            hit.t = min(hit.t + max(distance, LEAST_STEP) * cell, exit);
            before = distance;
        }
    }
    return hit;
}

// A ray that started in a crease would be inside the other wall, and leave by either side. The eye is on the right one.
vec3 outOfCrease(vec3 position, vec3 normal, vec3 toEye) {
    int cascade = cascadeAt(position);
    float cell = fieldCell(cascade);
    float crowded = saturate(1.0 - fieldAt(cascade, position + normal * FIELD_LIFT * cell) / FIELD_LIFT);
    return position + toEye * crowded * CREASE_STEP * cell;
}

// A soft shadow, from how nearly a ray misses. Quilez 2010, "Soft Shadows in Raymarched SDFs".
float fieldShadow(vec3 position, vec3 normal, vec3 toLight, float distance, Beam beam, float noise) {
    int cascade = cascadeAt(position);
    vec3 origin = position + normal * FIELD_LIFT * fieldCell(cascade);
    float open = sphereTrace(origin, toLight, distance, cascade, beam, noise).open;
    // With no sign, all of the penumbra lies outside the caster's edge, so it is made to brighten soon.
    return open * (2.0 - open);
}

#endif
