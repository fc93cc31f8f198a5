// The light of the suns and lamps at the end of a specular chain, with shadows by rays.
#ifndef DIRECT_LIGHT_GLSL
#define DIRECT_LIGHT_GLSL

#include "mirrors/specular_chain.glsl"
#include "path_trace/lamp_sampling.glsl"
#include "rays/transmittance.glsl"

// Samples at `most` so many suns, and as many lamps. While that is all of them the result has no noise but for `u.xy`,
// which is the point on each light. `u.z` chooses among more. It may change `currentMaterial`.
vec3 directLight(SpecularChain chain, Bsdf b, int most, vec3 u) {
    if (!hasQueue(QUEUE_SUNS) && !hasQueue(QUEUE_LAMPS)) return vec3(0.0);
    int suns = min(lightCounts.suns, most), lamps = min(lightCounts.total - lightCounts.suns, most);
    vec3 sum = vec3(0.0);
    for (int k = 0; k < suns + lamps; k++) {
        bool sun = !hasQueue(QUEUE_LAMPS) || k < suns;
        int first = sun ? 0 : lightCounts.suns, end = sun ? lightCounts.suns : lightCounts.total;
        int number = sun ? k : k - suns, index = first + number;
        float weight = 1.0;
        if (end - first > most) {
            float pick = (float(number) + u.z) / float(most);
            index = pickLight(first, end, sun, chain.origin, b.frame[2], false, pick, weight);
            weight /= float(most);
        }
        Light light = lightAt(index);
        LightSample toLight = evaluateLight(light, sun, chain.origin, sampleDirection(light, sun, chain.origin, u.xy));
        // The lobe is widened by the light's size, so that one direction can stand for all of it.
        float size = toLight.pdf > 0.0 ? min(inversesqrt(PI * toLight.pdf), 1.0) : 0.0;
        vec4 lobes = evaluateLobes(b, toLight.direction * b.frame, size);
        vec3 radiance = applyLobeColors(b, lobes.xxx, lobes.yyy, lobes.zzz, lobes.www) * toLight.radiance
            * (toLight.pdf > 0.0 ? weight / toLight.pdf : weight);
        if (!(maxOf(radiance) > 0.0)) continue;
        sum += radiance * transmittance(chain.origin, toLight.direction, shadowRayLength(light, toLight));
    }
    return sum;
}

#endif
