#version 460
// A coarse sphere that holds all of a lamp's range. The instance is the lamp.

#include "lib/lights.glsl"
#include "lib/sampling.glsl"

layout(location = 0) flat out int outLight;

const int SLICES = 8, STACKS = 4;

void main() {
    int quad = gl_VertexIndex / 6, corner = gl_VertexIndex % 6;
    ivec2 grid = ivec2(quad % SLICES + (0x16 >> corner & 1), quad / SLICES + (0x34 >> corner & 1));
    vec2 around = onCircle(float(grid.x % SLICES) / SLICES), down = onCircle(0.5 * float(grid.y) / STACKS);
    if (grid.y % STACKS == 0) down.y = 0.0;
    Light lamp = lightAt(gl_InstanceIndex);
    float radius = lamp.reach / square(cos(PI / SLICES));
    gl_Position = view.worldToClip * vec4(lamp.position + radius * vec3(around.x * down.y, down.x, around.y * down.y), 1.0);
    outLight = gl_InstanceIndex;
}
