#version 460
// Gives each pixel the light of the grid's texels on its surface, with the detail that the grid is too coarse for: the
// tilt of a smoothed or mapped normal, and contact shadows.

#include "bilateral/upsample.glsl"
#include "gbuffer/gbuffer.glsl"
#include "gi/grid.glsl"

uniform texture2D geometry, light, gradient, glossy, lamps, shadowed;

// `gi/indirect.glsl` says what these are.
layout(location = 0) out vec4 outDiffuse;
layout(location = 1) out vec4 outGlossy;
layout(location = 2) out vec4 outShadow;

// The most that a tilt may scale light by, either way. One light at the horizon would otherwise have no bound.
const float MOST_TILT = 0.8;
// SSAO may brighten a pixel this much beside its neighbours.
const float MOST_RELIEF = 1.2;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 normals = texelFetch(gNormals, pixel, 0);
    float distance = distanceAt(pixel), total = 1e-30, occlusion = 0.0, tilt = 0.0;
    vec3 position = positionAt(gl_FragCoord.xy, distance), normal = unpackNormal(normals.xy), sum = vec3(0.0);
    vec3 faceNormal = unpackNormal(normals.zw);
    vec3 unshadowed = vec3(1e-30), arriving = vec3(0.0);
    vec2 at = onGrid(gl_FragCoord.xy);
    outGlossy = vec4(0.0);
    // The four texels around. If none is of this surface, as on something thin, then the twelve around those.
    const float UNLIKE = 0.02;
    for (int k = 0; k < 20 && (k < 4 || k > 4 || total < UNLIKE); k++) {
        vec2 place = floor(at) + (k < 4 ? vec2(k & 1, k >> 1) : vec2(k & 3, (k >> 2) - 1) - 1.0);
        vec2 tent = saturate(1.0 - abs(place - at));
        ivec2 texel = withinGrid(ivec2(place));
        vec4 there = texelFetch(geometry, texel, 0), slope = texelFetch(gradient, texel, 0);
        float weight = likeness(position, faceNormal, distance, texel, there, float(grid.stride));
        weight *= tent.x * tent.y + UNLIKE;
        sum += weight * texelFetch(light, texel, 0).rgb;
        tilt += weight * dot(slope.xyz, normal);
        occlusion += weight * slope.w;
        if (GLOSSY_RAYS) outGlossy += weight * texelFetch(glossy, texel, 0);
        if (RAY_SHADOWS) unshadowed += weight * texelFetch(lamps, texel, 0).rgb;
        if (RAY_SHADOWS) arriving += weight * texelFetch(shadowed, texel, 0).rgb;
        total += weight;
    }
    // Rays have found the occlusion already, but blurred. SSAO over its own blur adds only what that lost.
    float relief = (ambientVisibility(gl_FragCoord.xy, position, normal) + 0.05) / (occlusion / total + 0.05);
    relief = SSAO ? min(sqrt(relief), MOST_RELIEF) : 1.0;
    float tilted = 1.0 + clamp(tilt / max(luminance(sum), 1e-30), -MOST_TILT, MOST_TILT);
    outDiffuse = vec4(storable(sum / total * tilted * relief), 1.0);
    outShadow = vec4(saturate(arriving / unshadowed), 1.0);
    outGlossy = GLOSSY_RAYS ? outGlossy / total : vec4(outDiffuse.rgb, 0.0);
}
