#version 460
// Finishes the light of what each mirror shows, with the indirect light that the grid has gathered there.

#include "gi/upsampling.glsl"
#include "mirrors/replacement.glsl"

uniform texture2D light, replacementAlbedo, replacementLight;

layout(location = 0) out vec4 outLight;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 stored = texelFetch(replacementGeometry, pixel, 0);
    vec3 position = positionAt(gl_FragCoord.xy, stored.z);
    UpsamplingTaps taps = upsamplingTaps(GeometrySample(position, fromOctahedron(stored.xy), stored.z, 1.0));
    outLight = texelFetch(replacementLight, pixel, 0);
    vec3 indirect = clampToHalf(texelFetch(replacementAlbedo, pixel, 0).rgb * upsampled(light, taps).rgb);
    outLight.rgb = clampToHalf(outLight.rgb + indirect);
}
