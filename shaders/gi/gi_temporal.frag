#version 460
// Averages the rays of each texel of the grid, and accumulates the result over rounds and frames.

#include "bilateral/upsample.glsl"
#include "filter/reprojection.glsl"
#include "gbuffer/gbuffer.glsl"
#include "gi/grid.glsl"
#include "gi/point.glsl"
#include "lib/tables.glsl"
#include "mirrors/replacement.glsl"

FLOAT_TABLE(results);
uniform texture2D motion, historyLight, historyGradient, historyLamps, historyShadowed;

layout(push_constant) uniform GiTemporalConstants {
    float maxFrames;    // of history, in rounds; 0 if there is none
    float reprojects;   // 0 if the history is an earlier round of this frame
};

// As `filter/geometry.glsl` describes it.
layout(location = 0) out vec4 outGeometry;
// Irradiance over π; w is the root mean square of one ray's brightest channel.
layout(location = 1) out vec4 outLight;
// The rotational gradient of its luminance; w is SSAO's visibility.
layout(location = 2) out vec4 outGradient;
// The light of the lamps that have no shadow map: unshadowed, with the mean nearness of the rays' hits in w; and
// shadowed.
layout(location = 3) out vec4 outLamps;
layout(location = 4) out vec4 outShadowed;

// History is valid within 46° in normal.
const float MIN_NORMAL_COSINE = 0.7;

vec4 resultAt(int index, int row) { return tableRow(results, RESULT_ROWS * index + row); }

// A ray that ended in a cell with no light yet takes that cell to be lit by `expected`.
void averageRays(int first, vec3 expected) {
    float weight = 1.0 / float(grid.rays);
    for (int index = first; index < first + grid.rays; index++) {
        vec4 light = resultAt(index, RESULT_LIGHT), lamps = RAY_SHADOWS ? resultAt(index, RESULT_LAMPS) : vec4(0.0);
        light.rgb += light.w * expected;
        outLight += weight * vec4(light.rgb, square(maxOf(light.rgb)));
        outGradient.xyz += weight * resultAt(index, RESULT_GRADIENT).xyz;
        outLamps += weight * vec4(lamps.rgb, resultAt(index, RESULT_GRADIENT).w);
        outShadowed.rgb += weight * lamps.rgb * lamps.w;
    }
}

vec4 lightSum = vec4(0.0), gradientSum = vec4(0.0), lampSum = vec4(0.0), shadowedSum = vec4(0.0);

void addHistory(ivec2 texel, float weight) {
    lightSum += weight * texelFetch(historyLight, texel, 0);
    gradientSum += weight * texelFetch(historyGradient, texel, 0);
    lampSum += weight * texelFetch(historyLamps, texel, 0);
    if (RAY_SHADOWS) shadowedSum += weight * texelFetch(historyShadowed, texel, 0);
}

History findHistory(ivec2 pixel, vec3 normal, float distance) {
    // The taps are up to a texel and a half away, and jitter adds a pixel.
    float tolerance = depthTolerance(1.0 + 1.5 * float(grid.stride), vec2(pixel), normal, distance);
    // A 3x3 footprint, since at an edge jitter may have put all four bilinear taps on another surface.
    HistoryTest test = HistoryTest(3, tolerance, MIN_NORMAL_COSINE, FALLBACK_WEIGHT);
    vec3 velocity = texelFetch(motion, pixel, 0).xyz * reprojects;
    return reproject(gatherGrid(), normal, distance, velocity, test, maxFrames);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), pixel = pixelOf(gatherGrid(), texel);
    Surface s = decodeThinGBuffer(pixel, vec3(1.0));
    outGeometry = vec4(toOctahedron(s.geometricNormal), distanceAt(pixel), 1.0);
    outGeometry = texelFetch(gDepth, pixel, 0).r > 0.0 ? replacedGeometry(pixel, outGeometry) : vec4(0.0);
    outLight = outGradient = outLamps = outShadowed = vec4(0.0);
    outGradient.w = outGeometry.w > 0.0 ? ambientVisibility(vec2(pixel) + 0.5, s.position, s.normal) : 1.0;

    History history = History(0.0, 0.0);
    if (maxFrames > 0.0 && outGeometry.w > 0.0) {
        history = findHistory(pixel, fromOctahedron(outGeometry.xy), outGeometry.z);
    }
    averageRays((texel.y * grid.size.x + texel.x) * grid.rays, lightSum.rgb / max(history.weight, MIN_FLOAT));
    if (history.weight > 0.0) {
        // The history stores a root mean square, but it is mean squares that are averaged.
        lightSum.w *= lightSum.w / history.weight;
        outLight = accumulate(history, lightSum, outLight);
        outGradient = accumulate(history, gradientSum, outGradient);
        outLamps = accumulate(history, lampSum, outLamps);
        outShadowed = accumulate(history, shadowedSum, outShadowed);
        outGeometry.w = history.frames + 1.0;
    }
    outLight.w = sqrt(outLight.w);
}
