#version 460
// Colours each tile by its count of lamps, from blue for one to red for a full list. White has overflowed.

#include "tiles/tiles.glsl"

layout(location = 0) out vec4 outColor;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    int count = tileWord(tileStart(pixel / TILE_SIZE) + 1);
    float heat = log2(float(max(count, 1))) / log2(float(TILE_CAPACITY));
    vec3 rainbow = saturate(1.5 - abs(4.0 * (0.1 + 0.8 * heat) - vec3(3.0, 2.0, 1.0)));
    vec3 color = count > TILE_CAPACITY ? vec3(1.0) : rainbow;
    bool border = any(equal(pixel % TILE_SIZE, ivec2(0)));
    outColor = count == 0 ? vec4(0.0) : vec4(border ? 0.6 * color : color, 1.0) * 0.6;
}
