#version 460
// Averages the light that a texel of the grid has gathered with what its surface had in earlier frames.

#include "bilateral/upsample.glsl"
#include "gbuffer/gbuffer.glsl"
#include "gi/grid.glsl"
#include "gi/point.glsl"
#include "lib/tables.glsl"

VARIANT(bool, HISTORY) = false;

FLOAT_TABLE(found);
FLOAT_TABLE(foundGlossy);
UINT_TABLE(glossyPoints);
uniform texture2D motion, pastGeometry, pastLight, pastGradient, pastGlossy, pastLamps, pastShadowed;

layout(push_constant) uniform GiTemporalConstants {
    float longest;       // the most frames that history may count for
    float stillFrames;   // since the camera or the scene last changed
};

layout(location = 0) out vec4 outGeometry;
// With the root mean square of one ray's brightest channel.
layout(location = 1) out vec4 outLight;
// With what SSAO leaves of the light here.
layout(location = 2) out vec4 outGradient;
// With the share of glossy rays that leave the scene.
layout(location = 3) out vec4 outGlossy;
// The light of lamps without a map, with the surface's roughness; and what gets through of that light.
layout(location = 4) out vec4 outLamps;
layout(location = 5) out vec4 outShadowed;

void takeRays(int first) {
    outLight = outGradient = outGlossy = outLamps = outShadowed = vec4(0.0);
    float share = 1.0 / float(grid.rays);
    bool shines = GLOSSY_RAYS && unpackPoint(uvec4(0u), tableRow(glossyPoints, 2 * first + 1)).slot >= 0;
    for (int index = first; index < first + grid.rays; index++) {
        vec4 light = tableRow(found, FOUND_ROWS * index + FOUND_LIGHT);
        vec4 lamps = RAY_SHADOWS ? tableRow(found, FOUND_ROWS * index + FOUND_LAMPS) : vec4(0.0);
        outLight += share * vec4(light.rgb, square(maxOf(light.rgb)));
        outGradient.xyz += share * tableRow(found, FOUND_ROWS * index + FOUND_GRADIENT).xyz;
        outLamps.rgb += share * lamps.rgb;
        outShadowed.rgb += share * lamps.rgb * lamps.w;
        outGlossy += share * (shines ? tableRow(foundGlossy, FOUND_ROWS * index + FOUND_LIGHT) : vec4(light.rgb, 0.0));
    }
}

void takeHistory(ivec2 pixel, vec3 normal, float roughness) {
    vec3 moved = texelFetch(motion, pixel, 0).xyz;
    vec2 before = gl_FragCoord.xy - 0.5 + moved.xy / float(grid.stride);
    float slant = max(abs(dot(normal, rayThrough(vec2(pixel)))), 0.1);
    float tolerance = (1.0 + 1.5 * float(grid.stride)) * pixelWidth(outGeometry.z) / slant;
    vec4 light = vec4(0.0), gradient = vec4(0.0), glossy = vec4(0.0), lamps = vec4(0.0), shadowed = vec4(0.0);
    float frames = 0.0, total = 0.0;
    // The four nearest, bilinearly. At an edge, where jitter may have put them on another surface, any of nine will do.
    for (int k = 0; k < 9; k++) {
        vec2 at = round(before) + vec2(k % 3, k / 3) - 1.0, tent = saturate(1.0 - abs(at - before));
        ivec2 texel = withinGrid(ivec2(at));
        vec4 past = texelFetch(pastGeometry, texel, 0);
        bool same = vec2(texel) == at && past.w > 0.0 && abs(past.z - outGeometry.z - moved.z) < tolerance
            && dot(fromOctahedron(past.xy), normal) > 0.7;
        float weight = same ? tent.x * tent.y + 1e-3 : 0.0;
        light += weight * texelFetch(pastLight, texel, 0);
        gradient += weight * texelFetch(pastGradient, texel, 0);
        if (GLOSSY_RAYS) glossy += weight * texelFetch(pastGlossy, texel, 0);
        if (RAY_SHADOWS) lamps += weight * texelFetch(pastLamps, texel, 0);
        if (RAY_SHADOWS) shadowed += weight * texelFetch(pastShadowed, texel, 0);
        frames += weight * past.w;
        total += weight;
    }
    if (total == 0.0) return;
    frames = min(frames / total, longest);
    // A sharp reflection slides over its surface as the view moves, so its history is cut short.
    float glossyFrames = min(frames, mix(1.0, longest, saturate(2.0 * roughness)) + stillFrames);
    outLight = mix(vec4(light.rgb / total, square(light.w / total)), outLight, 1.0 / (frames + 1.0));
    outGradient = mix(gradient / total, outGradient, 1.0 / (frames + 1.0));
    outGlossy = mix(glossy / total, outGlossy, 1.0 / (glossyFrames + 1.0));
    outLamps = mix(lamps / total, outLamps, 1.0 / (frames + 1.0));
    outShadowed = mix(shadowed / total, outShadowed, 1.0 / (frames + 1.0));
    outGeometry.w = frames + 1.0;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), pixel = pixelOf(texel);
    Surface s = thinSurface(pixel, vec3(1.0));
    bool solid = texelFetch(gDepth, pixel, 0).r > 0.0;
    outGeometry = solid ? vec4(toOctahedron(s.faceNormal), distanceAt(pixel), 1.0) : vec4(0.0);
    takeRays((texel.y * grid.size.x + texel.x) * grid.rays);
    outGradient.w = solid ? ambientVisibility(vec2(pixel) + 0.5, s.position, s.normal) : 1.0;
    if (HISTORY && solid) takeHistory(pixel, s.faceNormal, s.roughness);
    outLight.w = sqrt(outLight.w);
    outLamps.w = s.roughness;
}
