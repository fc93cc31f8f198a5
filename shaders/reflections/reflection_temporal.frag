#version 460
// Accumulates reflections over rounds and frames. History is found where the image was, and not where the surface was.
// Stachowiak 2018, "Stochastic All the Things: Raytracing in Hybrid Real-Time Rendering".

#include "filter/reprojection.glsl"
#include "motion/image_motion.glsl"
#include "reflections/lobe.glsl"
#include "reflections/signal.glsl"

uniform texture2D newReflected, newLobe, motion, historyReflected, historyLobe;

layout(push_constant) uniform ReflectionTemporalConstants {
    float maxFrames;     // of history, in rounds; 0 if there is none
    float stillFrames;   // the rounds since the camera or the scene last changed
    float reprojects;    // 0 if the history is an earlier round of this frame
};

// As `filter/geometry.glsl` describes it, with the shading normal.
layout(location = 0) out vec4 outGeometry;
layout(location = 1) out vec4 outReflected;
layout(location = 2) out vec4 outLobe;

// History is valid within 26° in normal.
const float MIN_NORMAL_COSINE = 0.9;

vec4 reflectedSum = vec4(0.0), lobeSum = vec4(0.0);

void addHistory(ivec2 texel, float weight) {
    vec4 stored = texelFetch(historyReflected, texel, 0);
    reflectedSum += weight * vec4(stored.rgb, square(stored.w));
    lobeSum += weight * texelFetch(historyLobe, texel, 0);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), pixel = pixelOf(reflectionGrid(), texel);
    Surface s = decodeThinGBuffer(pixel, vec3(1.0));
    float distance = distanceAt(pixel);
    outGeometry = vec4(toOctahedron(s.normal), distance, 1.0);
    outReflected = texelFetch(newReflected, texel, 0);
    outLobe = texelFetch(newLobe, texel, 0);
    if (maxFrames == 0.0) return;

    vec3 velocity = texelFetch(motion, pixel, 0).xyz
        + imageParallax(s.position, s.geometricNormal, imageDepth(outLobe.w, distance));
    float tolerance = depthTolerance(2.0 + 1.5 * float(lobeGrid.stride), vec2(pixel), s.geometricNormal, distance);
    HistoryTest test = HistoryTest(2, tolerance, MIN_NORMAL_COSINE, FALLBACK_WEIGHT);
    History history = reproject(reflectionGrid(), s.normal, distance, velocity * reprojects, test, maxFrames);
    if (history.weight == 0.0) return;
    history = specularHistory(history, roughnessAndMetallic(pixel).x, stillFrames);
    outReflected = accumulate(history, reflectedSum, vec4(outReflected.rgb, square(outReflected.w)));
    outReflected.w = sqrt(outReflected.w);
    outLobe = accumulate(history, lobeSum, outLobe);
    outGeometry.w = history.frames + 1.0;
}
