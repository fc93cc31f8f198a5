// `sampleMap` for rays, each of which may meet another material.
#ifndef RAY_MAPS_GLSL
#define RAY_MAPS_GLSL

#pragma build_option(IMAGE_ARRAY)

#include "lib/maps.glsl"
#include "lib/material_table.glsl"
#include "lib/tables.glsl"

// How both sets of UVs change across the ray's footprint, in two directions. While it is zero the sharpest mip is read,
// and a pixel's many rays do the filtering, which has no bias.
mat2x4 footprint = mat2x4(0.0);

// Sets `footprint` for a ray cone of this width. Akenine-Möller et al. 2019, "Texture Level of Detail Strategies for
// Real-Time Ray Tracing".
void setFootprint(MeshPoint p, vec3 direction, float width) {
    float projectedArea = abs(dot(cross(p.dp[0], p.dp[1]), direction));
    footprint = p.duv * (width * inversesqrt(max(projectedArea, 1e-20)));
}

#ifdef IMAGE_ARRAY

// The rasteriser's own images.
layout(set = 1, binding = 0) uniform texture2D images[];
layout(set = 1, binding = 1) uniform sampler imageSamplers[ARRAY_SAMPLERS];

vec4 sampleMap(int slot, vec2 uv) {
    if (!hasMap(slot)) return vec4(1.0);
    MapSampling sampling = mapSampling(slot);
    int image = sampling.image, wraps = WRAPS * sampling.wrap.y + sampling.wrap.x;
    vec2 size = vec2(textureSize(images[nonuniformEXT(image)], 0));
    vec2 a = mapCoordinates(slot, footprint[0], 0.0) * size, b = mapCoordinates(slot, footprint[1], 0.0) * size;
    // Light sampling reads emission at the sharpest mip, and BSDF samples that hit the emitter must agree.
    float mip = slot == SLOT_EMISSIVE || sampling.noMips ? 0.0 : 0.5 * log2(max(abs(a.x * b.y - a.y * b.x), 1.0));
    if (sampling.nearest && mip == 0.0) uv = (floor(uv * size) + 0.5) / size;
    vec4 value = textureLod(
        nonuniformEXT(sampler2D(images[nonuniformEXT(image)], imageSamplers[nonuniformEXT(wraps)])), uv, mip);
    // The metallic-roughness map stores only its green and blue, in red and green.
    return slot == SLOT_METALLIC_ROUGHNESS ? value.rrga : value;
}

#else

// A copy of each image's sharpest mip, which is filtered here.
WORD_TABLE(texels);

// Applies a wrap mode to an integer texel coordinate.
float wrapped(float texel, float size, int wrap) {
    float period = wrap == WRAP_MIRROR ? 2.0 * size : size, within = texel - period * floor((texel + 0.5) / period);
    return clamp(wrap == WRAP_CLAMP ? texel : min(within, 2.0 * size - 1.0 - within), 0.0, size - 1.0);
}

// `srgbToLinear` with a polynomial in √x for x^0.4, which is within 0.04% and much quicker on a CPU than a power.
vec3 quickSrgbToLinear(vec3 c) {
    vec3 x = (c + 0.055) * (1.0 / 1.055), root = sqrt(x);
    vec3 curved = x * x * (0.044304 + root * (1.259871 + root * (-0.538226 + root * (0.321857 + root * -0.087806))));
    return mix(c * (1.0 / 12.92), curved, greaterThan(c, vec3(0.04045)));
}

vec4 decoded(uint texel, bool srgb) {
    vec4 value = unpackUnorm4x8(texel);
    return srgb ? vec4(quickSrgbToLinear(value.rgb), value.a) : value;
}

vec4 sampleMap(int slot, vec2 uv) {
    MapSampling sampling = mapSampling(slot);
    // `texels` starts with two words for each image: where it is, and its width and height in sixteen bits each.
    int start = int(tableWord(texels, 2 * sampling.image));
    int packedSize = int(tableWord(texels, 2 * sampling.image + 1));
    ivec2 size = ivec2(packedSize, packedSize >> 16) & 0xffff, wrap = sampling.wrap;
    vec2 at = uv * vec2(size) - 0.5, corner = floor(at), f = sampling.nearest ? step(0.5, at - corner) : at - corner;
    ivec2 x = start + ivec2(wrapped(corner.x, size.x, wrap.x), wrapped(corner.x + 1.0, size.x, wrap.x));
    ivec2 y = size.x * ivec2(wrapped(corner.y, size.y, wrap.y), wrapped(corner.y + 1.0, size.y, wrap.y));
    // All four are asked for before any is used, so that they wait for memory together. A lane with no map asks for the
    // first word.
    ivec4 corners = hasMap(slot) ? x.xyxy + y.xxyy : ivec4(0);
    uvec4 words = uvec4(tableWord(texels, corners.x), tableWord(texels, corners.y), tableWord(texels, corners.z),
        tableWord(texels, corners.w));
    bool srgb = (COLOR_SLOTS >> slot & 1) != 0;
    vec4 value = mix(mix(decoded(words.x, srgb), decoded(words.y, srgb), f.x),
        mix(decoded(words.z, srgb), decoded(words.w, srgb), f.x), f.y);
    return hasMap(slot) ? value : vec4(1.0);
}

#endif

#endif
