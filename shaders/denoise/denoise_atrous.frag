#version 460
// One à-trous iteration over diffuse and specular light. Each has its standard deviation in w.

#include "denoise/denoise.glsl"
#include "denoise/layers.glsl"
#include "filter/atrous.glsl"

layout(push_constant) uniform AtrousConstants { int stepSize; };

// For the hybrid mode: a difference in any channel counts as an edge, and not only one in luminance. Reflections are
// blurred by their roughness, and thin objects with whatever is beside them.
VARIANT(bool, REAL_TIME) = false;

// SVGF's σ_l: how many standard deviations of difference are put down to noise.
const float SIGMA_LUMINANCE = 3.0;
// A pixel on an edge, or on a thin object, matches none of its neighbours, but has light from those on both sides.
const float EDGE_WEIGHT = 0.15;
// The mean weight of the kernel's taps.
const float NEAR_WEIGHT = 0.375;

GeometrySample center;
vec4 centerDiffuse, centerSpecular;
WeightedSum diffuseSum, specularSum;
// How much of this iteration's step lies within the specular lobe.
float lobeWeight = 1.0;
// What a tap counts for whatever its geometry.
float minWeight = 0.0;

void addSignal(inout WeightedSum sum, vec4 center, vec4 tap, float weight, float nearWeight) {
    float difference = REAL_TIME ? maxOf(abs(tap.rgb - center.rgb)) : abs(luminance(tap.rgb - center.rgb));
    float noise = differenceDeviation(center, tap), tolerance = SIGMA_LUMINANCE * noise + 1e-6;
    // Where noise is a large part of the light, it is worse than the error of blurring around a curve or over a step.
    const float SLIGHT_NOISE = 0.05, HEAVY_NOISE = 0.25;
    float relativeNoise = noise / (maxOf(center.rgb + tap.rgb) + 1e-9);
    weight = max(weight, nearWeight * smoothstep(SLIGHT_NOISE, HEAVY_NOISE, relativeNoise));
    addToSum(sum, tap, weight * luminanceWeight(difference, tolerance, REAL_TIME));
}

void addTap(ivec2 pixel, GeometrySample tap, float weight) {
    if (tap.historyLength > 0.0) weight = max(weight, minWeight);
    float nearWeight = REAL_TIME && stepSize <= 2 ? NEAR_WEIGHT * proximityWeight(center, tap, float(stepSize)) : 0.0;
    addSignal(diffuseSum, centerDiffuse, texelFetch(diffuse, pixel, 0), weight, nearWeight);
    vec4 tapSpecular = texelFetch(specular, pixel, 0);
    addSignal(specularSum, centerSpecular, tapSpecular, weight * lobeWeight, nearWeight * lobeWeight);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    centerDiffuse = texelFetch(diffuse, pixel, 0);
    centerSpecular = texelFetch(specular, pixel, 0);
    diffuseSum = beginSum(centerDiffuse);
    specularSum = beginSum(centerSpecular);
    Grid grid = fullResolution();
    center = geometryAt(grid, pixel);
    // A path's length is not kept, so its image is taken to lie as far behind the surface as the eye is in front.
    float radius = lobeRadius(square(layer(SPECULAR_ALBEDO).w), center.distance, center.distance);
    if (REAL_TIME) lobeWeight = saturate(square(max(radius, 1.0) / float(stepSize)));
    if (REAL_TIME && stepSize == 1) minWeight = EDGE_WEIGHT * thinness(grid, pixel, center, 1, EDGES);
    atrous(grid, pixel, center, Kernel(stepSize, EDGES, 0.0));
    outDiffuse = resolveSum(diffuseSum);
    outSpecular = resolveSum(specularSum);
}
