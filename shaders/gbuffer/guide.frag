#version 460
// The normal and view distance that filters are guided by, at full or half resolution.

#include "gbuffer/gbuffer.glsl"

layout(push_constant) uniform GuideConstants { int stride; };

layout(location = 0) out vec4 outGuide;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) * stride;
    float depth = texelFetch(gDepth, pixel, 0).r;
    vec3 normal = unpackNormal(texelFetch(gNormals, pixel, 0).xy);
    outGuide = depth > 0.0 ? vec4(normal, viewDistance(depth)) : vec4(0.0, 0.0, 0.0, 1e12);
}
