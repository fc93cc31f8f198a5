#version 460
// Writes a draw command for each item, which is empty if the item's box is behind all that a depth pyramid has there.

#include "lib/common.glsl"
#include "lib/tables.glsl"

const int GROUP_ITEMS = GROUP_SIDE * GROUP_SIDE;

layout(local_size_x = GROUP_SIDE * GROUP_SIDE) in;

// Two rows for each item: its box's low corner and its count of indices; the high corner and its first index.
UINT_TABLE(boxes);
// The commands of the first round.
WORD_TABLE(drawn);
uniform texture2D pyramid;
layout(std430) writeonly buffer CommandBlock { uint words[]; } commands;

layout(push_constant) uniform OcclusionConstants {
    mat4 worldToClip;
    vec2 size;         // of the depth image
    int count;
    uint hasPyramid;
    uint isSecond;
};

const int COMMAND_WORDS = 5;
// A box is tested at the finest mip where it is at most this many cells across.
const float MOST_CELLS = 8.0;
// The rasteriser snaps vertices, so a face can come out this much nearer than its own box, as a share of its depth.
const float SLACK = 1e-3;

bool isHidden(vec3 low, vec3 high) {
    vec3 least = vec3(1e30), most = -least;
    [[unroll]] for (int k = 0; k < 8; k++) {
        vec4 clip = worldToClip * vec4(mix(low, high, bvec3(k & 1, k & 2, k & 4)), 1.0);
        // A corner behind the eye is as near as can be.
        vec3 corner = clip.w > 0.0 ? clip.xyz / clip.w : vec3(0.0, 0.0, 1e30);
        least = min(least, corner);
        most = max(most, corner);
    }
    vec2 first = clamp((least.xy * 0.5 + 0.5) * size - 0.5, vec2(0.0), size - 1.0) / OCCLUSION_CELL;
    vec2 last = clamp((most.xy * 0.5 + 0.5) * size + 0.5, vec2(0.0), size - 1.0) / OCCLUSION_CELL;
    float across = max(max(last.x - first.x, last.y - first.y) / MOST_CELLS, 1.0);
    int mip = min(int(ceil(log2(across))), OCCLUSION_MIPS - 1);
    ivec2 start = ivec2(first) >> mip, cells = (ivec2(last) >> mip) - start + 1;
    bool hidden = hasPyramid != 0u;
    for (int k = 0; hidden && k < cells.x * cells.y; k++) {
        hidden = texelFetch(pyramid, start + ivec2(k % cells.x, k / cells.x), mip).r > most.z + SLACK * abs(most.z);
    }
    return hidden;
}

// For each item of the group: its count of indices, and its `RUNS_ON_BIT`, if it is drawn.
shared uint drawnCounts[GROUP_ITEMS];

void main() {
    int item = min(int(gl_GlobalInvocationID.x), count - 1), at = COMMAND_WORDS * item;
    uvec4 low = tableRow(boxes, 2 * item), high = tableRow(boxes, 2 * item + 1);
    bool exists = item == int(gl_GlobalInvocationID.x), wasDrawn = isSecond != 0u && tableWord(drawn, at + 1) != 0u;
    bool draws = exists && !wasDrawn && !isHidden(uintBitsToFloat(low.xyz), uintBitsToFloat(high.xyz));
    int own = int(gl_LocalInvocationIndex);
    drawnCounts[own] = draws ? low.w : 0u;
    barrier();

    // The first of a run draws all of it, since every draw has a cost. The others keep an instance, with no indices.
    uint indices = 0u;
    bool runsOn = own == 0 || (drawnCounts[max(own - 1, 0)] & RUNS_ON_BIT) == 0u;
    for (int next = own; runsOn && next < GROUP_ITEMS; next++) {
        indices += drawnCounts[next] & ~RUNS_ON_BIT;
        runsOn = (drawnCounts[next] & RUNS_ON_BIT) != 0u;
    }
    if (!exists) return;
    uint command[COMMAND_WORDS] = uint[](indices, uint(draws), high.w, 0u, item);
    [[unroll]] for (int k = 0; k < COMMAND_WORDS; k++) commands.words[at + k] = command[k];
}
