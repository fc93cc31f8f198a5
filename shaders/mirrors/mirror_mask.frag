#version 460
// Writes a depth mask of the pixels that are a mirror or clear solid glass, and so scatter no light widely.

#include "gbuffer/gbuffer.glsl"

VARIANT(bool, METAL_MIRRORS) = false;
VARIANT(bool, CLEAR_SOLIDS) = false;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Surface s = decodeThinGBuffer(pixel, vec3(1.0));
    vec4 glass = materialRow(ROW_GLASS);
    bool hasTransmissionMap = (int(materialRow(ROW_IDENTITY).z) >> SLOT_TRANSMISSION & 1) != 0;
    bool isMirror = METAL_MIRRORS && s.metallic > NEARLY_ALL && s.roughness < MIRROR_ROUGHNESS;
    // One ray cannot disperse light, so such glass keeps its refraction in screen space.
    bool isGlass = CLEAR_SOLIDS && materialHas(TRANSMISSION) && glass.y * (1.0 - s.metallic) > NEARLY_ALL
        && glass.z > 0.0 && s.roughness < CLEAR_ROUGHNESS && !hasTransmissionMap && !materialHas(DISPERSION);
    gl_FragDepth = float(texelFetch(gDepth, pixel, 0).r > 0.0 && (isMirror || isGlass) && !materialHas(BLEND | UNLIT));
}
