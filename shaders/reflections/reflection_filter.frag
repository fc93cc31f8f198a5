#version 460
// One à-trous iteration over reflections, which blurs no further than the lobe itself does.

#include "filter/atrous.glsl"
#include "reflections/lobe.glsl"
#include "reflections/signal.glsl"

uniform texture2D reflected, lobe;

layout(push_constant) uniform ReflectionFilterConstants { int stepSize; };

layout(location = 0) out vec4 outReflected;
layout(location = 1) out vec4 outLobe;

// SVGF's σ_l: how many standard deviations of difference are put down to noise.
const float SIGMA_LUMINANCE = 3.0;
// The first iteration has this much weight even on a mirror, for the noise of its lighting.
const float MIN_FIRST_WEIGHT = 0.3;

vec4 centerLight;
WeightedSum sum;
// How much of this iteration's step lies within the lobe.
float lobeWeight;

vec4 lightAt(ivec2 texel, float frames) {
    vec4 stored = texelFetch(reflected, texel, 0);
    return stepSize == 1 ? withDeviationOfMean(stored, frames * float(lobeGrid.rays)) : stored;
}

void addTap(ivec2 texel, GeometrySample tap, float weight) {
    vec4 tapLight = lightAt(texel, tap.historyLength);
    float tolerance = SIGMA_LUMINANCE * differenceDeviation(centerLight, tapLight) + 1e-9;
    weight *= lobeWeight * luminanceWeight(maxOf(abs(tapLight.rgb - centerLight.rgb)), tolerance, true);
    addToSum(sum, tapLight, weight);
    outLobe += weight * texelFetch(lobe, texel, 0);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    Grid grid = reflectionGrid();
    GeometrySample center = geometryAt(grid, texel);
    centerLight = lightAt(texel, center.historyLength);
    sum = beginSum(centerLight);
    outLobe = texelFetch(lobe, texel, 0);
    float alpha = alphaOf(roughnessAndMetallic(pixelOf(grid, texel)).x);
    float radius = lobeRadius(alpha, imageDepth(outLobe.w, center.distance), center.distance);
    lobeWeight = max(saturate(square(radius / float(stepSize * grid.stride))), stepSize == 1 ? MIN_FIRST_WEIGHT : 0.0);
    // Normals may differ by about the lobe's width, and by 3° in any case.
    EdgeStopping edges = EdgeStopping(2.0, 2.0 / (square(alpha) + square(0.05)), false);
    atrous(grid, texel, center, Kernel(stepSize, edges, 0.0));
    outReflected = resolveSum(sum);
    outLobe /= sum.weight;
}
