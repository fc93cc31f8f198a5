// Reads the tracer's samples at this fragment, with a mirror's replaced by what it shows.
#ifndef DENOISE_LAYERS_GLSL
#define DENOISE_LAYERS_GLSL

#include "mirrors/replacement.glsl"
#include "path_trace/samples.glsl"

uniform texture2DArray samples;
uniform texture2D replacementAlbedo;

vec4 layer(int index) { return texelFetch(samples, ivec3(gl_FragCoord.xy, index), 0); }

// Whether it is a mirror or glass that shows a surface.
bool showsSurface() { return REPLACED && texelFetch(replacementGeometry, ivec2(gl_FragCoord.xy), 0).w > 0.0; }

// What specular light is demodulated by, beside its own albedo. Glass also reflects, so this is kept from zero.
vec3 shownAlbedo() {
    const float REFLECTED = 0.05;
    return showsSurface() ? texelFetch(replacementAlbedo, ivec2(gl_FragCoord.xy), 0).rgb + REFLECTED : vec3(1.0);
}

// The light of a surface in a mirror is as smooth as diffuse light.
float specularRoughness() { return showsSurface() ? 1.0 : layer(SPECULAR_ALBEDO).w; }

// Whether the surface has a diffuse lobe, and a specular one. A lobe with a fiftieth of the other's albedo counts as none.
bvec2 hasLobes() {
    vec2 albedos = vec2(maxOf(layer(DIFFUSE_ALBEDO).rgb), maxOf(layer(SPECULAR_ALBEDO).rgb));
    return greaterThanEqual(albedos, 0.02 * albedos.yx);
}

#endif
