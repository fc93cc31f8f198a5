#version 460
// Marks the faces that have a surface, as depth. Most have none, and a depth test spares those all further work.

#include "lib/tables.glsl"
#include "voxels/faces.glsl"

WORD_TABLE(firsts);

void main() { gl_FragDepth = float(tableWord(firsts, 2 * faceIndex(ivec2(gl_FragCoord.xy))) != 0u); }
