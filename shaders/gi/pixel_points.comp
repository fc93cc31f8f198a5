#version 460
// Makes the points that the grid's light is gathered at, from the G-buffer and from what is seen in mirrors.

#include "gbuffer/gbuffer.glsl"
#include "gi/grid.glsl"
#include "gi/point.glsl"
#include "gi/sequence.glsl"
#include "mirrors/replacement.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

layout(std430) writeonly buffer Points { uvec4 words[]; } points;

layout(push_constant) uniform PixelPointConstants {
    uint seed;
    uint roundIndex;
};

void main() {
    int index = int(gl_GlobalInvocationID.x), number = index / grid.rays;
    if (number >= grid.size.x * grid.size.y) return;
    ivec2 texel = ivec2(number % grid.size.x, number / grid.size.x), pixel = pixelOf(gatherGrid(), texel);
    vec3 normal = unpackNormal(texelFetch(gNormals, pixel, 0).zw);
    vec3 position = positionAt(vec2(pixel) + 0.5, distanceAt(pixel)) + normal * reconstructionError(pixel);
    bool found = replacePoint(pixel, position, normal) && texelFetch(gDepth, pixel, 0).r > 0.0;
    uint sampleIndex = roundIndex * uint(grid.rays) + uint(index % grid.rays);
    GatherPoint point = found ? GatherPoint(position, texelSeed(texel, seed), normal, sampleIndex, 0) : NO_POINT;
    points.words[2 * index] = pointRow(point, 0);
    points.words[2 * index + 1] = pointRow(point, 1);
}
