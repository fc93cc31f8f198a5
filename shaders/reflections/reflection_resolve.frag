#version 460
// Replaces the grid's glossy light on the pixels that cast rays of their own.

#include "gbuffer/gbuffer.glsl"
#include "reflections/signal.glsl"

uniform texture2D reflected, lobe, diffuse;

layout(location = 0) out vec4 outGlossy;
layout(location = 1) out float outImageDepth;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 sums = texelFetch(lobe, pixel, 0);
    outGlossy = glossyLight(texelFetch(reflected, pixel, 0).rgb, sums, texelFetch(diffuse, pixel, 0).rgb);
    outImageDepth = min(imageDepth(sums.w, distanceAt(pixel)), 0.5 * HALF_MAX);
}
