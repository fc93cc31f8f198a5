#version 460
// Marks with a depth the pixels that reflection rays start from. The depth test then spares all others the later
// passes.

#include "gbuffer/gbuffer.glsl"

layout(push_constant) uniform ReflectiveConstants {
    int stride;
    float maxRoughness;
};

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) * stride;
    gl_FragDepth = float(texelFetch(gDepth, pixel, 0).r > 0.0 && texelFetch(gMaterial, pixel, 0).r < maxRoughness);
}
