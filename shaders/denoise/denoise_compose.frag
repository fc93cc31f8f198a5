#version 460
// Remodulates the filtered light by albedo, and adds the emission that is seen directly.

#include "denoise/layers.glsl"

uniform texture2D diffuse, specular;

layout(location = 0) out vec4 outColor;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 emitted = layer(EMITTED_LIGHT);
    vec3 diffuseLight = texelFetch(diffuse, pixel, 0).rgb * demodulationAlbedo(layer(DIFFUSE_ALBEDO).rgb);
    vec3 specularLight = texelFetch(specular, pixel, 0).rgb * demodulationAlbedo(layer(SPECULAR_ALBEDO).rgb);
    vec3 scattered = mat2x3(diffuseLight, specularLight) * vec2(hasLobes());
    outColor = vec4(clampToHalf(emitted.rgb + scattered), emitted.a);
}
