// Reads the tracer's samples at this fragment.
#ifndef DENOISE_LAYERS_GLSL
#define DENOISE_LAYERS_GLSL

#include "lib/common.glsl"
#include "path_trace/samples.glsl"

uniform texture2DArray samples;

vec4 layer(int index) { return texelFetch(samples, ivec3(gl_FragCoord.xy, index), 0); }

// Whether the surface has a diffuse lobe, and a specular one. One with a fiftieth of the other's albedo counts as none.
bvec2 hasLobes() {
    vec2 albedos = vec2(maxOf(layer(DIFFUSE_ALBEDO).rgb), maxOf(layer(SPECULAR_ALBEDO).rgb));
    return greaterThanEqual(albedos, 0.02 * albedos.yx);
}

#endif
