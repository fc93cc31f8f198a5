#version 460
// The guide and the depth at half resolution.

#include "gbuffer/gbuffer.glsl"

layout(location = 0) out vec4 outGuide;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) * 2;
    outGuide = guideAt(pixel);
    gl_FragDepth = texelFetch(gDepth, pixel, 0).r;
}
