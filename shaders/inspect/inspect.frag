#version 460
// Shows any image of the graph. Layers are laid out in a grid.

#include "lib/view.glsl"

// `passes::inspect::Look`.
VARIANT(uint, LOOK) = 0u;
const uint RAW = 0u, COLOR = 1u, GREY = 2u, RADIANCE = 3u, NORMALS = 4u, DISTANCE = 5u, SIGNED = 6u;

uniform texture2DArray source;

layout(push_constant) uniform InspectConstants {
    vec2 range;   // of the view distances in the scene
    float exposure;
};

layout(location = 0) out vec4 outColor;

void main() {
    ivec3 size = textureSize(source, 0);
    int columns = int(ceil(sqrt(float(size.z) * view.size.x * float(size.y) / (view.size.y * float(size.x))) - 0.05));
    columns = clamp(columns, 1, size.z);
    vec2 grid = vec2(columns, (size.z + columns - 1) / columns), cell = view.size / grid;
    // Each layer keeps its shape, unless it is only a smaller copy of the screen.
    vec2 fit = cell / vec2(size.xy), shown = abs(fit.x / fit.y - 1.0) < 0.05 ? cell : vec2(size.xy) * min(fit.x, fit.y);
    vec2 uv = (mod(gl_FragCoord.xy, cell) - 0.5 * cell) / shown + 0.5;
    int layer = int(dot(floor(gl_FragCoord.xy / cell), vec2(1.0, grid.x)));
    ivec2 texel = clamp(ivec2(uv * vec2(size.xy)), ivec2(0), size.xy - 1);
    vec4 v = texelFetch(source, ivec3(texel, min(layer, size.z - 1)), 0);

    vec3 exposed = max(v.rgb, 0.0) * exposure;
    vec3 color = LOOK == GREY ? v.rrr : LOOK == RADIANCE ? linearToSrgb(exposed / (1.0 + exposed))
        : LOOK == NORMALS ? fromOctahedron(v.xy * 2.0 - 1.0) * 0.5 + 0.5 : LOOK == SIGNED ? v.rgb * 0.5 + 0.5
        : LOOK == DISTANCE ? vec3(square(saturate((range.y - viewDistance(v.r)) / (range.y - range.x)))) : v.rgb;
    if (LOOK == NORMALS && v == vec4(0.0) || layer >= size.z || uv != saturate(uv)) color = vec3(0.0);
    outColor = vec4(color, 1.0);
}
