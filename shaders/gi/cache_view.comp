#version 460
// Shows the cells of the light cache that lie on the surfaces in view.

#define ONLY_READS_CACHE
#include "gbuffer/gbuffer.glsl"
#include "gi/lookup.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

// Shows a false colour for each cell, in place of its light.
VARIANT(bool, SHOW_KEYS) = false;

layout(rgba16f) writeonly uniform image2D shown;

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(vec2(pixel), view.size))) return;
    vec3 color = vec3(0.0);
    if (texelFetch(gDepth, pixel, 0).r > 0.0) {
        Surface s = decodeThinGBuffer(pixel, vec3(1.0));
        vec3 position = s.position + s.geometricNormal * reconstructionError(pixel);
        // A fine cell is drawn over the coarse one.
        [[dont_unroll]] for (int level = COARSE; level >= FINE; level--) {
            uint key = cellKey(position, s.geometricNormal, level, 0.5, vec2(0.0));
            int slot = findSlot(key);
            vec4 light = slot >= 0 ? imageLoad(cacheCells, slotAt(slot, CELL_LIGHT)) : vec4(0.0);
            if (light.w > 0.0) color = SHOW_KEYS ? unpackUnorm4x8(key).rgb * view.preExposure : light.rgb;
        }
    }
    imageStore(shown, pixel, vec4(clampToHalf(color), 1.0));
}
