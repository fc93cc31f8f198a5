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

// A surface with one lobe has all its light in both signals. A zero in the other would darken its neighbours.
void demodulate() {
    bvec2 lobes = hasLobes();
    vec4 diffuse = layer(DIFFUSE_LIGHT), specular = layer(SPECULAR_LIGHT);
    vec3 both = diffuse.rgb + specular.rgb;
    outDiffuse = vec4((lobes.y ? diffuse.rgb : both) / demodulationAlbedo(layer(DIFFUSE_ALBEDO).rgb), diffuse.w);
    outSpecular = vec4((lobes.x ? specular.rgb : both) / demodulationAlbedo(layer(SPECULAR_ALBEDO).rgb), specular.w);
    outSpecular /= vec4(shownAlbedo(), square(luminance(shownAlbedo())));
    if (!lobes.x) outDiffuse = outSpecular;
    if (!lobes.y) outSpecular = outDiffuse;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 normalDepth = layer(GEOMETRY);
    demodulate();
    outGeometry.xyz = vec3(toOctahedron(normalizeOr(normalDepth.xyz, -view.forward)), normalDepth.w);
    if (showsSurface()) outGeometry = texelFetch(replacementGeometry, pixel, 0);
    outGeometry.w = normalDepth.xyz == vec3(0.0) ? 0.0 : count;
    if (!HISTORY || outGeometry.w == 0.0) return;

    vec3 normal = fromOctahedron(outGeometry.xy), velocity = texelFetch(motion, pixel, 0).xyz * reprojects;
    float tolerance = depthTolerance(DEPTH_PIXELS, gl_FragCoord.xy, normal, outGeometry.z);
    // A 3x3 footprint, since at an edge jitter may have put all four bilinear taps on another surface.
    HistoryTest test = HistoryTest(3, tolerance, MIN_NORMAL_COSINE, FALLBACK_WEIGHT * reprojects);
    History history = reproject(fullResolution(), normal, outGeometry.z, velocity, test, maxFrames);
    if (history.weight == 0.0) return;
    History glossy = specularHistory(history, specularRoughness(), stillFrames);
    outDiffuse = accumulate(history, diffuseSum, outDiffuse);
    outSpecular = accumulate(glossy, specularSum, outSpecular);
    outGeometry.w = history.frames + 1.0;
}
