#version 460
// One à-trous iteration over the grid's signals, which `gi_temporal.frag` lists. Converged texels are left alone.

#include "filter/atrous.glsl"
#include "gi/grid.glsl"

uniform texture2D light, gradient, lamps, shadowed;

layout(push_constant) uniform GiFilterConstants { int stepSize; };

// w is the standard deviation of the brightest channel.
layout(location = 0) out vec4 outLight;
layout(location = 1) out vec4 outGradient;
layout(location = 2) out vec4 outLamps;
layout(location = 3) out vec4 outShadowed;

// SVGF's σ_l: how many standard deviations of difference are put down to noise.
const float SIGMA_LUMINANCE = 4.0;
// Noise under this fraction of the light cannot be seen.
const float INVISIBLE_NOISE = 0.015;
// Lamps' shadows are sharper than bounced light, so only the iterations up to this step size blur them.
const int MAX_SHADOW_STEP = 2;

vec4 lightAt(ivec2 texel, float frames) {
    vec4 stored = texelFetch(light, texel, 0);
    return stepSize == 1 ? withDeviationOfMean(stored, frames * float(grid.rays)) : stored;
}

vec4 centerLight;
WeightedSum lightSum;
float centerNearness, nearnessTolerance, shadowTotal = 1.0;

void addTap(ivec2 texel, GeometrySample tap, float weight) {
    vec4 tapLight = lightAt(texel, tap.historyLength), tapLamps = texelFetch(lamps, texel, 0);
    float noise = differenceDeviation(centerLight, tapLight) + 1e-9;
    float brightness = maxOf(centerLight.rgb + tapLight.rgb) + 1e-9;
    float similarity = luminanceWeight(maxOf(abs(tapLight.rgb - centerLight.rgb)), SIGMA_LUMINANCE * noise, true);
    // A texel that has not yet met a rare bright ray underestimates its variance, so the first iteration ignores w_l.
    float lightWeight = weight * (stepSize == 1 ? 1.0 : similarity);
    lightWeight *= saturate(square(noise / (INVISIBLE_NOISE * brightness)));
    // How near the rays' hits are has far less noise than their light, and shows where a contact shadow is.
    lightWeight *= luminanceWeight(abs(tapLamps.w - centerNearness), nearnessTolerance, true);
    addToSum(lightSum, tapLight, lightWeight);
    outGradient += lightWeight * texelFetch(gradient, texel, 0);
    outLamps.w += lightWeight * tapLamps.w;

    float shadowWeight = stepSize <= MAX_SHADOW_STEP ? weight : 0.0;
    if (RAY_SHADOWS) outLamps.rgb += shadowWeight * tapLamps.rgb;
    if (RAY_SHADOWS) outShadowed += shadowWeight * texelFetch(shadowed, texel, 0);
    shadowTotal += shadowWeight;
}

// How far a texel on a thin face is filtered with other faces. While its own few texels leave much noise, as on a
// cornice, later iterations do that too.
float thinWeight(ivec2 texel, GeometrySample center) {
    const float SLIGHT_NOISE = 0.04, HEAVY_NOISE = 0.12;
    const int MAX_THIN_STEP = 4;
    float noisy = smoothstep(SLIGHT_NOISE, HEAVY_NOISE, centerLight.w / (maxOf(centerLight.rgb) + 1e-9));
    float wanted = grid.stride == 1 || stepSize > MAX_THIN_STEP ? 0.0 : stepSize == 1 ? 1.0 : noisy;
    return wanted > 0.0 ? wanted * thinness(gatherGrid(), texel, center, stepSize, EDGES) : 0.0;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    GeometrySample center = geometryAt(gatherGrid(), texel);
    centerLight = lightAt(texel, center.historyLength);
    lightSum = beginSum(centerLight);
    outGradient = texelFetch(gradient, texel, 0);
    outLamps = texelFetch(lamps, texel, 0);
    outShadowed = RAY_SHADOWS ? texelFetch(shadowed, texel, 0) : vec4(0.0);
    centerNearness = outLamps.w;
    // One ray's nearness has a deviation of about a third in a corner, and each iteration halves that of the mean.
    const float MIN_TOLERANCE = 0.06, RAY_TOLERANCE = 1.0;
    float rays = max(center.historyLength, 1.0) * float(grid.rays);
    nearnessTolerance = MIN_TOLERANCE + RAY_TOLERANCE * inversesqrt(rays) / float(stepSize);
    atrous(gatherGrid(), texel, center, Kernel(stepSize, EDGES, thinWeight(texel, center)));
    outLight = resolveSum(lightSum);
    outGradient /= lightSum.weight;
    outLamps /= vec4(vec3(shadowTotal), lightSum.weight);
    outShadowed /= shadowTotal;
}
