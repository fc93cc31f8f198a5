#version 460
// Places a mesh and passes on only what `cutout.frag` finds its holes by.

#include "draw/mesh_vertex.glsl"

layout(location = 1) in uvec4 inFirst;
layout(location = 2) in uvec4 inSecond;

layout(location = 3) out vec4 outUvs;
layout(location = 4) out vec4 outColor;

void main() {
    place();
    Vertex v = unpackVertex(inFirst, inSecond);
    outUvs = v.uvs;
    outColor = v.color;
}
