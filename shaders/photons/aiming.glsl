// Aims photons at the spheres that bound glass and mirrors, as Jensen's projection maps do. A sphere is picked by its
// importance times its size as the light sees it, so a ray's density is the importance of all that it meets, over the
// sum of those products.
#ifndef AIMING_GLSL
#define AIMING_GLSL

#include "lib/tables.glsl"
#include "photons/photon_map.glsl"

// Two rows each: the centre and the radius; then the importance, as a caster and as a sphere round what is in view.
FLOAT_TABLE(photonTargets);
// What the second of those is multiplied by, for the light that sends this photon.
float viewImportance = 0.0;

// A target is taken a little larger when a ray is tested, so that rounding cannot put its own sample outside it.
const float TARGET_SLACK = 1.001;

vec4 targetSphere(int target) { return tableRow(photonTargets, 2 * target); }

float targetImportance(int target) {
    return dot(tableRow(photonTargets, 2 * target + 1).xy, vec2(1.0, viewImportance));
}

// The cone of a target from a point, as its axis and 1 - cos θ. From inside, it is the whole sphere of directions.
vec4 targetCone(int target, vec3 from, float margin) {
    vec4 sphere = targetSphere(target);
    float sine = (sphere.w + margin) / max(distance(sphere.xyz, from), 1e-20);
    float height = sine >= 1.0 ? 2.0 : sine * sine / (1.0 + sqrt(1.0 - sine * sine));
    return vec4(normalizeOr(sphere.xyz - from, vec3(0, 0, 1)), height);
}

// A direction from a point, and its density per steradian. The ray may start up to `margin` from there.
vec4 aimFromPoint(vec3 from, float margin, float pick, vec2 u) {
    float total = 0.0, met = 0.0;
    vec4 chosen;
    for (int target = 0; target < photonMap.targets; target++) {
        vec4 cone = targetCone(target, from, margin);
        float weight = targetImportance(target) * 2.0 * PI * cone.w;
        if (pickHalf(vec2(weight, total), pick) == 0) chosen = cone;
        total += weight;
    }
    vec3 direction = basisAround(chosen.xyz) * sampleCap(u, chosen.w);
    for (int target = 0; target < photonMap.targets; target++) {
        vec4 cone = targetCone(target, from, margin);
        // Two unit vectors are 2 (1 - cos θ) apart, squared.
        vec3 apart = direction - cone.xyz;
        if (dot(apart, apart) <= 2.0 * TARGET_SLACK * cone.w) met += targetImportance(target);
    }
    return vec4(direction, met / total);
}

// A start outside the scene for a ray of this direction, and its density over the area across the ray.
vec4 aimFromAfar(vec3 direction, float pick, vec2 u) {
    float total = 0.0, met = 0.0;
    vec4 chosen;
    for (int target = 0; target < photonMap.targets; target++) {
        vec4 sphere = targetSphere(target);
        float weight = targetImportance(target) * PI * square(sphere.w);
        if (pickHalf(vec2(weight, total), pick) == 0) chosen = sphere;
        total += weight;
    }
    vec3 passed = chosen.xyz + basisAround(direction) * vec3(chosen.w * sampleDisc(u), 0.0);
    for (int target = 0; target < photonMap.targets; target++) {
        vec4 sphere = targetSphere(target);
        if (length(cross(sphere.xyz - passed, direction)) <= TARGET_SLACK * sphere.w) met += targetImportance(target);
    }
    return vec4(passed - direction * (photonMap.sceneWidth + chosen.w), met / total);
}

#endif
