#version 460
// Writes the G-buffer; `gbuffer/gbuffer.glsl` has its layout. A pass may leave off attachments from the end.

#include "draw/mesh_fragment.glsl"

layout(location = 0) out vec4 outNormals;
layout(location = 1) out vec4 outMaterial;
layout(location = 2) out vec4 outAlbedo;
layout(location = 3) out vec4 outEmission;

void main() {
    Surface s = fragmentSurface();
    if (compiled(MASK) && s.alpha == 0.0) discard;
    int index = int(materialRow(ROW_IDENTITY).x);
    outNormals = vec4(toOctahedron(s.normal), toOctahedron(s.faceNormal)) * 0.5 + 0.5;
    outMaterial = vec4(s.roughness, s.metallic, vec2(index & 255, index >> 8) / 255.0);
    outAlbedo = vec4(sqrt(s.baseColor), s.occlusion);
    outEmission = vec4(storable(s.emission), 1.0);
}
