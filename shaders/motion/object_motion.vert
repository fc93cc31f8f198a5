#version 460
// Places a mesh, and passes on where it was in the last frame.

#include "draw/mesh_vertex.glsl"
#include "lib/tables.glsl"

layout(location = 6) in vec4 inPrevious0;
layout(location = 7) in vec4 inPrevious1;
layout(location = 8) in vec4 inPrevious2;
// If the mesh has bent, w is 1 and xy are the halves of its first vertex in `previousVertices`.
layout(location = 9) in vec4 inBent;

FLOAT_TABLE(previousVertices);

layout(location = 0) out vec3 outPrevious;

void main() {
    place();
    vec4 local = vec4(inPosition, 1.0);
    if (inBent.w > 0.0) local = tableRow(previousVertices, (int(inBent.x) << 16) + int(inBent.y) + gl_VertexIndex);
    outPrevious = local * mat3x4(inPrevious0, inPrevious1, inPrevious2);
}
