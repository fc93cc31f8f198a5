#version 460
// Reads the distance field.

#include "lib/tables.glsl"
#include "sdf/field.glsl"

layout(local_size_x = 64) in;

// The first of each three rows is a point. Its answer is the distance there, and the size of a cell.
FLOAT_TABLE(queries);
layout(rgba32f) writeonly uniform image2D answers;

void main() {
    int index = int(gl_GlobalInvocationID.x);
    vec3 point = tableRow(queries, 3 * index).xyz;
    int cascade = cascadeAt(point);
    vec4 answer = vec4(fieldAt(cascade, point), 1.0, 0.0, 0.0) * fieldCell(cascade);
    imageStore(answers, ivec2(3 * (index % 64), index / 64), answer);
}
