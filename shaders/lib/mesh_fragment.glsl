// A rasterised mesh's surface at this fragment.
#ifndef MESH_FRAGMENT_GLSL
#define MESH_FRAGMENT_GLSL

#include "lib/maps.glsl"
#include "lib/material_block.glsl"

layout(location = 0) in vec4 inPosition;
layout(location = 1) in vec3 inNormal;
layout(location = 2) in vec4 inTangent;
layout(location = 3) in vec4 inUvs;
layout(location = 4) in vec4 inColor;

// The five core maps have a sampler each and the extensions' share one, which keeps a stage under Metal's 16.
uniform texture2D map0, map1, map2, map3, map4, map5, map6, map7, map8, map9, map10, map11, map12, map13, map14;
uniform sampler sampler0, sampler1, sampler2, sampler3, sampler4, sampler5;

// A CPU's anisotropic filter costs several frames. Above 1, the shader takes up to this many taps of colour itself.
layout(constant_id = 15) const uint COLOR_TAPS = 1u;

vec4 stretchedColor(vec2 uv) {
    vec2 size = vec2(textureSize(map0, 0)), x = dFdxCoarse(uv), y = dFdyCoarse(uv);
    vec2 lengths = vec2(length(x * size), length(y * size)), major = lengths.x > lengths.y ? x : y;
    float ratio = clamp(max(lengths.x, lengths.y) / max(min(lengths.x, lengths.y), 1.0), 1.0, float(COLOR_TAPS));
    // A tap can stand for about two texels. Every pixel of a quad takes as many, so its derivatives hold.
    float taps = ceil(ratio * 0.5);
    vec4 sum = vec4(0.0);
    for (float k = 0.5; k < taps; k++) sum += texture(sampler2D(map0, sampler0), uv + major * (k / taps - 0.5), -log2(ratio));
    return sum / taps;
}

vec4 sampleMap(int slot, vec2 uv) {
    if (slot == BASE_COLOR_MAP && COLOR_TAPS > 1u) return stretchedColor(uv);
    // Only its green and blue are stored, in red and green.
    if (slot == METALLIC_ROUGHNESS_MAP) return texture(sampler2D(map1, sampler1), uv).rrga;
#define MAP(index, filtering) if (slot == index) return texture(sampler2D(map##index, sampler##filtering), uv);
    MAP(0, 0) MAP(2, 2) MAP(3, 3) MAP(4, 4) MAP(5, 5) MAP(6, 5) MAP(7, 5)
    MAP(8, 5) MAP(9, 5) MAP(10, 5) MAP(11, 5) MAP(12, 5) MAP(13, 5) MAP(14, 5)
    return vec4(1.0);
}

Surface fragmentSurface() {
    mat2x3 steps = mat2x3(dFdx(inPosition.xyz), dFdy(inPosition.xyz));
    // Screen y runs down, so this faces the eye.
    vec3 facing = normalizeOr(cross(normalizeOr(steps[1], -view.up), normalizeOr(steps[0], view.right)), -view.forward);
    return surfaceAt(MeshPoint(inPosition.xyz, inNormal, gl_FrontFacing ? facing : -facing, inTangent, inUvs, inColor,
        gl_FrontFacing, steps, mat2x4(dFdx(inUvs), dFdy(inUvs))));
}

#endif
