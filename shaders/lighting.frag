#version 460
// Shades the G-buffer: ambient light, suns, and whichever lamps are not left to light volumes.

#include "lib/ambient.glsl"
#include "lib/direct.glsl"
#include "lib/gbuffer.glsl"
#include "lib/upsample.glsl"

layout(location = 0) out vec4 outColor;

void main() {
    Shading at = prepareShading(storedSurface(ivec2(gl_FragCoord.xy)), gl_FragCoord.xy);
    vec3 ambient = ambientAndEmitted(at.surface, at.bsdf, at.toEye, ambientVisibility(gl_FragCoord.xy, at.surface.position, at.surface.normal));
    outColor = vec4(storable(ambient + reflected(at, allLights(at, gl_FragCoord.xy))), 1.0);
}
