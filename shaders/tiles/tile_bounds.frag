#version 460
// The least and greatest view distance of the surfaces in each tile.

#include "tiles/tiles.glsl"

uniform texture2D depth;

layout(location = 0) out vec2 outBounds;

void main() {
    vec2 corner = floor(gl_FragCoord.xy) * TILE_SIZE + 1.0;
    vec4 nearest = vec4(0.0), farthest = vec4(1.0);
    for (int k = 0; k < TILE_SIZE * TILE_SIZE / 4; k++) {
        vec2 at = corner + 2.0 * vec2(k % (TILE_SIZE / 2), k / (TILE_SIZE / 2));
        vec4 depths = textureGather(sampler2D(depth, nearestSampler), at / view.size);
        nearest = max(nearest, depths);
        // The background is not lit, so it does not stretch the bounds.
        farthest = min(farthest, mix(depths, vec4(1.0), equal(depths, vec4(0.0))));
    }
    vec2 extremes = vec2(max(maxOf(nearest.xyz), nearest.w), min(minOf(farthest.xyz), farthest.w));
    outBounds = vec2(viewDistance(extremes.x), viewDistance(extremes.y));
}
