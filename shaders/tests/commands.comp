#version 460
// How many instances each indirect draw has.

#include "lib/common.glsl"
#include "lib/tables.glsl"

layout(local_size_x = 1) in;

WORD_TABLE(commands);
layout(rgba32f) uniform writeonly image2D answers;

void main() {
    int at = int(gl_GlobalInvocationID.x);
    imageStore(answers, ivec2(at, 0), vec4(tableWord(commands, 5 * at + 1)));
}
