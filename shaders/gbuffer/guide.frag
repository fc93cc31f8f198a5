#version 460
// The guide at full resolution.

#include "gbuffer/gbuffer.glsl"

layout(location = 0) out vec4 outGuide;

void main() { outGuide = guideAt(ivec2(gl_FragCoord.xy)); }
