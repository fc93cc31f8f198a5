#version 460
// Shades the G-buffer: ambient light, suns, and whichever lamps are not left to light volumes.

#include "bilateral/upsample.glsl"
#include "gbuffer/gbuffer.glsl"
#include "ibl/ambient.glsl"
#include "lib/direct.glsl"

layout(location = 0) out vec4 outColor;

void main() {
    Shading at = prepareShading(storedSurface(ivec2(gl_FragCoord.xy)), gl_FragCoord.xy);
    float visibility = ambientVisibility(gl_FragCoord.xy, at.surface.position, at.surface.normal);
    vec3 ambient = ambientAndEmitted(at.surface, at.bsdf, at.toEye, visibility);
    outColor = vec4(storable(ambient + reflected(at, allLights(at, gl_FragCoord.xy))), 1.0);
}
