#version 460
// Colours each tile by its count of lamps.

#include "tiles/tiles.glsl"

// For each count, up to one more than a list holds. The viewer's scale is drawn from the same colours.
FLOAT_TABLE(heatColors);

layout(location = 0) out vec4 outColor;

// The scene shows through, and a darker line marks each tile's edge.
const float OPACITY = 0.6, BORDER_SHADE = 0.6;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    int count = tileWord(tileStart(pixel / TILE_SIZE) + 1);
    vec3 color = tableRow(heatColors, min(count, TILE_CAPACITY + 1)).rgb;
    bool border = any(equal(pixel % TILE_SIZE, ivec2(0)));
    outColor = count == 0 ? vec4(0.0) : vec4(border ? BORDER_SHADE * color : color, 1.0) * OPACITY;
}
