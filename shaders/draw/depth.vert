#version 460
// Places a mesh, for passes that need only its depth.

#include "draw/mesh_vertex.glsl"

void main() { place(); }
