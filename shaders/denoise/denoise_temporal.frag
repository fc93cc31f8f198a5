#version 460
// Demodulates albedo from the traced light, and accumulates the result over frames.
// This and the next two passes follow Schied et al. 2017, "Spatiotemporal Variance-Guided Filtering" (SVGF).

#include "denoise/layers.glsl"
#include "filter/reprojection.glsl"

VARIANT(bool, HISTORY) = false;

uniform texture2D motion, historyDiffuse, historySpecular;

layout(push_constant) uniform TemporalConstants {
    float count;          // of the samples in `samples`
    float maxFrames;      // of history
    float restWeight;     // of `samples` if every pixel shows just what it did, and else 0
};

// Each has the second moment of luminance in w.
layout(location = 0) out vec4 outDiffuse;
layout(location = 1) out vec4 outSpecular;
// As `filter/geometry.glsl` describes it.
layout(location = 2) out vec4 outGeometry;

// History is valid within this many pixel widths in depth, and 37° in normal.
const float DEPTH_PIXELS = 3.0, MIN_NORMAL_COSINE = 0.8;

vec4 diffuseSum = vec4(0.0), specularSum = vec4(0.0);

void addHistory(ivec2 pixel, float weight) {
    diffuseSum += weight * texelFetch(historyDiffuse, pixel, 0);
    specularSum += weight * texelFetch(historySpecular, pixel, 0);
}

// A surface with one lobe has all its light in both signals. A zero in the other would darken its neighbours.
void demodulate() {
    bvec2 lobes = hasLobes();
    vec4 diffuse = layer(DIFFUSE_LIGHT), specular = layer(SPECULAR_LIGHT);
    vec3 both = diffuse.rgb + specular.rgb;
    outDiffuse = vec4((lobes.y ? diffuse.rgb : both) / demodulationAlbedo(layer(DIFFUSE_ALBEDO).rgb), diffuse.w);
    outSpecular = vec4((lobes.x ? specular.rgb : both) / demodulationAlbedo(layer(SPECULAR_ALBEDO).rgb), specular.w);
    if (!lobes.x) outDiffuse = outSpecular;
    if (!lobes.y) outSpecular = outDiffuse;
}

// At rest `samples` is itself a mean over each pixel's area, which needs no test of geometry and is exact at edges. It
// takes over from the history as it grows.
void fadeHistory(ivec2 pixel) {
    float frames = texelFetch(historyGeometry, pixel, 0).w, weight = frames > 0.0 ? restWeight : 1.0;
    outDiffuse = mix(texelFetch(historyDiffuse, pixel, 0), outDiffuse, weight);
    outSpecular = mix(texelFetch(historySpecular, pixel, 0), outSpecular, weight);
    outGeometry.w = mix(frames, count, weight);
}

void blendWithHistory(ivec2 pixel, vec3 normal, float distance) {
    float tolerance = depthTolerance(DEPTH_PIXELS, gl_FragCoord.xy, normal, distance);
    // A 3x3 footprint, since at an edge jitter may have put all four bilinear taps on another surface.
    HistoryTest test = HistoryTest(3, tolerance, MIN_NORMAL_COSINE, FALLBACK_WEIGHT);
    History history = reproject(fullResolution(), normal, distance, texelFetch(motion, pixel, 0).xyz, test, maxFrames);
    if (history.weight == 0.0) return;
    outDiffuse = accumulate(history, diffuseSum, outDiffuse);
    outSpecular = accumulate(specularHistory(history, layer(SPECULAR_ALBEDO).w, 0.0), specularSum, outSpecular);
    outGeometry.w = history.frames + 1.0;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 normalDepth = layer(GEOMETRY);
    vec3 normal = normalizeOr(normalDepth.xyz, -view.forward);
    demodulate();
    outGeometry = vec4(toOctahedron(normal), normalDepth.w, normalDepth.xyz == vec3(0.0) ? 0.0 : count);
    if (!HISTORY || outGeometry.w == 0.0) return;
    if (restWeight > 0.0) fadeHistory(pixel);
    else blendWithHistory(pixel, normal, normalDepth.w);
}
