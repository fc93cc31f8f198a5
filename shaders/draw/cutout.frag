#version 460
// Leaves an alpha-masked surface's holes out of a depth-only pass.

#include "draw/mesh_fragment.glsl"

void main() {
    if (coverage(baseColorAt(inUvs, inColor).a) == 0.0) discard;
}
