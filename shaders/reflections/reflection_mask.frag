#version 460
// Writes a depth mask of the texels that cast reflection rays. Later passes skip the others by the depth test.

#include "mirrors/replacement.glsl"
#include "reflections/lobe.glsl"

layout(push_constant) uniform ReflectionMaskConstants { float maxRoughness; };

// A dielectric that is rougher than this reflects too little, and too widely, to be told from diffuse light.
const float MAX_DIELECTRIC_ROUGHNESS = 0.65;

void main() {
    ivec2 pixel = pixelOf(reflectionGrid(), ivec2(gl_FragCoord.xy));
    vec2 material = roughnessAndMetallic(pixel);
    float roughness = material.x, metallic = material.y;
    bool reflects = materialHas(SPECULAR) && (metallic > 0.3 || roughness < MAX_DIELECTRIC_ROUGHNESS);
    // A mirror's image has been traced already. Of glass, only the refraction has.
    bool isTraced = metallic > 0.5 && isReplaced(pixel);
    gl_FragDepth = float(texelFetch(gDepth, pixel, 0).r > 0.0 && reflects && roughness < maxRoughness && !isTraced);
}
