#version 460
// Traces one queue of shadow rays, and adds the light that gets through to their pixels.

#include "lib/hit.glsl"
#include "lib/microfacet.glsl"
#include "lib/wavefront.glsl"

// Only lights are seen through glass. Scattered rays find the environment and emitters there, and would count twice.
layout(constant_id = 100) const bool TO_LIGHTS = false;

uniform textureBuffer incoming;
uniform utextureBuffer incomingCounts;
layout(std430) buffer Pixels { vec4 words[]; } pixels;

layout(push_constant) uniform ShadowRayConstants {
    int queue;
    int first;   // the queue's first ray
};

vec3 passing(Hit hit, vec3 origin, vec3 direction) {
    MeshPoint p = pointHit(hit, origin, direction);
    if (!TO_LIGHTS || !compiled(TRANSMISSION)) return vec3(1.0 - coverage(baseColorAt(p.uvs, p.color).a));
    Surface s = surfaceAt(p);
    float reflected = s.specularWeight * F_Dielectric(abs(dot(s.normal, direction)), max(s.eta, 1.0 / s.eta));
    vec3 clear = s.transmission * (1.0 - s.metallic) * (1.0 - reflected) * (s.thickness > 0.0 ? sqrt(s.baseColor) : s.baseColor);
    return mix(vec3(1.0), letsLightsThrough(s.thickness, s.roughness) ? clear : vec3(0.0), s.alpha);
}

vec3 transmittance(vec3 origin, vec3 direction, float limit) {
    if (!compiled(MASK | BLEND | (TO_LIGHTS ? TRANSMISSION : 0u))) return vec3(traverse(origin, direction, START, limit, true, false).triangle < 0);
    // Any hit will do if it is opaque, as most are. Only if it is not are all of them taken in order.
    vec3 through = vec3(1.0);
    Hit last = START;
    for (int layer = -1; layer < MAX_LAYERS; layer++) {
        Hit hit = traverse(origin, direction, last, limit, layer < 0, true);
        if (hit.triangle < 0) return through;
        vec3 passed = passing(hit, origin, direction);
        if (maxOf(passed) == 0.0) break;
        if (layer < 0) continue;
        bool leavesSolid = compiled(TRANSMISSION) && dot(triangleAt(hit.instance, hit.triangle).normal, direction) > 0.0;
        through *= passed * exp(-materialRow(ROW_ABSORPTION).rgb * (leavesSolid ? hit.t - last.t : 0.0) * view.metresPerUnit);
        last = hit;
    }
    return vec3(0.0);
}

void main() {
    if (gl_GlobalInvocationID.x >= texelFetch(incomingCounts, queue).w) return;
    int at = RAY_ROWS * (first + int(gl_GlobalInvocationID.x));
    vec4 origin = texelFetch(incoming, at), direction = texelFetch(incoming, at + 1);
    vec3 through = transmittance(origin.xyz, direction.xyz, max(direction.w, 0.0));
    if (maxOf(through) == 0.0) return;
    vec3 specular = SPLIT ? texelFetch(incoming, at + 3).rgb : vec3(0.0);
    pixels.words[PIXEL_ROWS * int(origin.w) + DIFFUSE_LIGHT].rgb += through * (texelFetch(incoming, at + 2).rgb - specular);
    if (SPLIT) pixels.words[PIXEL_ROWS * int(origin.w) + SPECULAR_LIGHT].rgb += through * specular;
}
