#version 460
// Samples the light tree, a triangle or the guide, and returns the probability or PDF that each claims.

#include "path_guiding/guide.glsl"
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
        // The chosen light and its PMF; and an emitter's PMF, as a ray that hits it would compute it.
        uint normal = packNormal(given, false);
        SampledLight pick = sampleLightTree(where.xyz, normal, u.x);
        int slot = int(tableRow(emitters, pick.isLamp ? 0 : pick.index).w);
        drawn = vec4(pick.index, pick.isLamp, pick.pmf, 0.0);
        claimed = vec4(lightTreePmf(where.xyz, normal, slot));
    } else if (where.w == 1.0) {
        // A direction toward the first emitter, and its PDF.
        LightSample light = sampleTriangle(where.xyz, emitterAt(0), 1.0, u.xy);
        drawn = vec4(light.direction, light.pdf);
        claimed = vec4(0.0);
    } else {
        // A direction sampled from the first slot, and the PDFs of that and of the given direction.
        GuidingCell cell = NO_CELL;
        cell.slot = 0;
        cell.meanBinWeight = tableRow(guideCells, 0).z;
        float relativePdf;
        ivec2 square;
        vec3 direction = sampleCosine(sampleGuide(cell, u.xy, relativePdf, square));
        drawn = vec4(direction, relativePdf * direction.z / PI);
        claimed = vec4(guideRelativePdf(cell, guideSquare(given)) * max(given.z, 0.0),
            guideRelativePdf(cell, guideSquare(direction)) * direction.z, 0, 0) / PI;
    }
    ivec2 at = ivec2(3 * (index % 64), index / 64);
    imageStore(answers, at, drawn);
    imageStore(answers, at + ivec2(1, 0), claimed);
}
