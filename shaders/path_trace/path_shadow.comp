#version 460
// Traces one queue of shadow rays, and adds the light that gets through to their pixels.

#include "lib/microfacet.glsl"
#include "path_trace/wavefront.glsl"
#include "rays/rays.glsl"

// Only lights are seen through glass. Scattered rays find the environment and emitters there, and would count twice.
VARIANT(bool, TO_LIGHTS) = false;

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
    // Light crosses two faces of a solid, and is tinted once in all.
    vec3 tint = s.thickness > 0.0 ? sqrt(s.baseColor) : s.baseColor;
    vec3 clear = s.transmission * (1.0 - s.metallic) * (1.0 - reflected) * tint;
    return mix(vec3(1.0), letsLightsThrough(s.thickness, s.roughness) ? clear : vec3(0.0), s.alpha);
}

vec3 transmittance(vec3 origin, vec3 direction, float limit) {
    if (!compiled(MASK | BLEND | (TO_LIGHTS ? TRANSMISSION : 0u))) {
        return vec3(traverse(origin, direction, START, limit, true, false).triangle < 0);
    }
    // Any hit will do if it is opaque, as most are. Only if it is not are all of them taken in order.
    vec3 through = vec3(1.0);
    Hit last = START;
    for (int layer = -1; layer < MAX_LAYERS; layer++) {
        Hit hit = traverse(origin, direction, last, limit, layer < 0, true);
        if (hit.triangle < 0) return through;
        vec3 passed = passing(hit, origin, direction);
        if (maxOf(passed) == 0.0) break;
        if (layer < 0) continue;
        bool leavesSolid = compiled(TRANSMISSION)
            && dot(triangleAt(hit.instance, hit.triangle).normal, direction) > 0.0;
        float inside = leavesSolid ? hit.t - last.t : 0.0;
        through *= passed * exp(-materialRow(ROW_ABSORPTION).rgb * inside * view.metresPerUnit);
        last = hit;
    }
    return vec3(0.0);
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= incomingLength(queue)) return;
    Ray ray = incomingRay(first + index);
    vec3 through = transmittance(ray.origin, ray.direction, max(ray.measure, 0.0));
    if (maxOf(through) == 0.0) return;
    pixels.words[PIXEL_ROWS * ray.pixel + DIFFUSE_LIGHT].rgb += through * (ray.carried - ray.specular);
    if (SPLIT) pixels.words[PIXEL_ROWS * ray.pixel + SPECULAR_LIGHT].rgb += through * ray.specular;
}
