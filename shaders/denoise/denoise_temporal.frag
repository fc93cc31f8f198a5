#version 460
// Demodulates albedo from the traced light, and accumulates the result over frames.
// This and the next two passes follow Schied et al. 2017, "Spatiotemporal Variance-Guided Filtering" (SVGF).

#include "filter/reprojection.glsl"
#include "path_trace/samples.glsl"

VARIANT(bool, HISTORY) = false;

uniform texture2DArray samples;
uniform texture2D motion, historyDiffuse, historySpecular;

layout(push_constant) uniform TemporalConstants {
    float count;          // of the samples in `samples`
    float maxFrames;      // of history
    float stillFrames;    // since the camera or the scene last changed
    float reprojects;     // 0 if every pixel shows just what it did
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

vec4 layer(int index) { return texelFetch(samples, ivec3(gl_FragCoord.xy, index), 0); }

void main() {
    vec4 normalDepth = layer(GEOMETRY), specularAlbedo = layer(SPECULAR_ALBEDO);
    vec3 normal = normalizeOr(normalDepth.xyz, -view.forward);
    outDiffuse = layer(DIFFUSE_LIGHT) / vec4(demodulationAlbedo(layer(DIFFUSE_ALBEDO).rgb), 1.0);
    outSpecular = layer(SPECULAR_LIGHT) / vec4(demodulationAlbedo(specularAlbedo.rgb), 1.0);
    outGeometry = vec4(toOctahedron(normal), normalDepth.w, normalDepth.xyz == vec3(0.0) ? 0.0 : count);
    if (!HISTORY || outGeometry.w == 0.0) return;

    vec3 velocity = texelFetch(motion, ivec2(gl_FragCoord.xy), 0).xyz * reprojects;
    float tolerance = depthTolerance(DEPTH_PIXELS, gl_FragCoord.xy, normal, normalDepth.w);
    HistoryTest test = HistoryTest(2, tolerance, MIN_NORMAL_COSINE, FALLBACK_WEIGHT * reprojects);
    History history = reproject(fullResolution(), normal, normalDepth.w, velocity, test, maxFrames);
    if (history.weight == 0.0) return;
    History glossy = specularHistory(history, specularAlbedo.w, stillFrames);
    outDiffuse = accumulate(history, diffuseSum, outDiffuse);
    outSpecular = accumulate(glossy, specularSum, outSpecular);
    outGeometry.w = history.frames + 1.0;
}
