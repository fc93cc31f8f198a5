#version 460
// Draws from the light tree, a triangle or the guide, and gives the density that each claims.

#include "guide/guide.glsl"
#include "path_trace/emitter_sampling.glsl"
#include "path_trace/light_tree.glsl"

layout(local_size_x = 64) in;

// For each query: a position and which sampler to ask, a normal or a direction, and random numbers.
FLOAT_TABLE(queries);
layout(rgba32f) writeonly uniform image2D answers;

void main() {
    int index = int(gl_GlobalInvocationID.x);
    vec4 where = tableRow(queries, 3 * index), u = tableRow(queries, 3 * index + 2), drawn, claimed;
    vec3 given = tableRow(queries, 3 * index + 1).xyz;
    if (where.w == 0.0) {
        // The light that is picked and its chance; and an emitter's chance, as a ray that hits it would work it out.
        uint facing = packFacing(given, false);
        TreePick pick = pickFromTree(where.xyz, facing, u.x);
        int place = int(tableRow(emitters, pick.isLamp ? 0 : pick.index).w);
        drawn = vec4(pick.index, pick.isLamp, pick.chance, 0.0);
        claimed = vec4(chanceInTree(where.xyz, facing, place));
    } else if (where.w == 1.0) {
        // A direction toward the first emitter, and its density.
        LightSample light = towardTriangle(where.xyz, emitterAt(0), 1.0, u.xy);
        drawn = vec4(light.direction, light.pdf);
        claimed = vec4(0.0);
    } else {
        // A direction from the first slot, and the densities of that and of the given one.
        Cell cell = NO_CELL;
        cell.slot = 0;
        cell.evenWeight = tableRow(guideCells, 0).z;
        float favour;
        int bin;
        vec3 direction = sampleCosine(warpedByGuide(cell, u.xy, favour, bin));
        drawn = vec4(direction, favour * direction.z / PI);
        claimed = vec4(favourOf(cell, given) * max(given.z, 0.0), favourOf(cell, direction) * direction.z, 0, 0) / PI;
    }
    ivec2 at = ivec2(3 * (index % 64), index / 64);
    imageStore(answers, at, drawn);
    imageStore(answers, at + ivec2(1, 0), claimed);
}
