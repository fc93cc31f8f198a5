#version 460
// Estimates the standard deviation of each pixel's mean, into w, and clamps fireflies. SVGF, section 4.2.

#include "denoise/denoise.glsl"

// Sums luminance, its second moment and its temporal variance in xyz, and keeps the greatest luminance in w.
void addMoments(inout vec4 sums, vec4 light, float weight) {
    float brightness = luminance(light.rgb);
    sums.xyz += weight * vec3(brightness, light.w, max(light.w - brightness * brightness, 0.0));
    sums.w = max(sums.w, brightness);
}

vec4 withDeviation(vec4 light, vec4 neighbors, float totalWeight, float samples) {
    // A firefly is over three times as bright as any neighbour. Among more samples a rare bright path is more often
    // light that belongs there, which the filter should spread and not lose.
    float limit = 3.0 * neighbors.w * sqrt(max(samples, 1.0)) + 1e-3;
    addMoments(neighbors, light, 1.0);
    vec3 means = neighbors.xyz / (totalWeight + 1.0);
    // Var = μ₂ - μ₁². A few samples say little of their own variance, so the spatial estimate is used until there are
    // seven.
    float variance = mix(max(means.y - means.x * means.x, 0.0), means.z, saturate((samples - 1.0) / 6.0));
    // A pixel that has met a rare bright path is noisier than its neighbours, and would else be kept as detail.
    variance = max(variance, light.w - square(luminance(light.rgb)));
    vec3 clamped = light.rgb * min(1.0, limit / max(luminance(light.rgb), 1e-12));
    return vec4(clampToHalf(clamped), min(sqrt(variance / max(samples, 1.0)), HALF_MAX));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Grid grid = fullResolution();
    GeometrySample center = geometryAt(grid, pixel);
    vec4 diffuseSums = vec4(0.0), specularSums = vec4(0.0);
    float totalWeight = 0.0;
    // The eight neighbours, and the four corners of the 5x5.
    for (int k = 0; k < 12; k++) {
        ivec2 wanted = pixel + (k < 8 ? neighborOffset(k) : 4 * ivec2(k & 1, k >> 1 & 1) - 2);
        ivec2 at = clampToGrid(grid, wanted);
        float weight = geometryWeight(center, geometryAt(grid, at), 2.0, EDGES) * float(at == wanted);
        if (at == pixel) continue;
        addMoments(diffuseSums, texelFetch(diffuse, at, 0), weight);
        addMoments(specularSums, texelFetch(specular, at, 0), weight);
        totalWeight += weight;
    }
    outDiffuse = withDeviation(texelFetch(diffuse, pixel, 0), diffuseSums, totalWeight, center.historyLength);
    outSpecular = withDeviation(texelFetch(specular, pixel, 0), specularSums, totalWeight, center.historyLength);
}
