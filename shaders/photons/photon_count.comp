#version 460
// Writes the dispatch that emits a map's photons: as many as repay their cost, once the guide has measured that.

#include "path_guiding/statistics.glsl"

layout(local_size_x = 1) in;

FLOAT_TABLE(guideStatistics);
layout(std430) writeonly buffer Counts { uvec4 words[]; } counts;

layout(push_constant) uniform PhotonCountConstants {
    float least;
    float most;
    float pixelSamples;   // how many share this map
};

void main() {
    float wanted = unpackStatistics(tableRow(guideStatistics, 0)).photonsPerPixel * pixelSamples;
    uint groups = uint(ceil(clamp(wanted, least, most) / float(PATHS_PER_TILE)));
    counts.words[0] = uvec4(groups, 1, 1, groups * PATHS_PER_TILE);
}
