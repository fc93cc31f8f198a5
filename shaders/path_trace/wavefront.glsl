// The buffers that the path tracer's kernels share. A wave is a run of 8x8 tiles, with a path for each pixel and
// sample. Laine et al. 2013, "Megakernels Considered Harmful: Wavefront Path Tracing on GPUs".
#ifndef WAVEFRONT_GLSL
#define WAVEFRONT_GLSL

#include "lib/tables.glsl"
#include "lib/view.glsl"
#include "path_trace/queue_bits.glsl"
#include "path_trace/samples.glsl"
#include "path_trace/work_items.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

// For the denoiser, light is separated by its first scattering into diffuse and specular, and stored with the first
// surface's albedo and geometry. This is not path splitting, which is BRANCHES.
VARIANT(bool, SEPARATE_LOBES) = false;
// The most branches that one path may split into.
VARIANT(int, BRANCHES) = 1;
// Only the tiles whose corners are listed are traced.
VARIANT(bool, LISTED_TILES) = false;
// This sample trains the guide.
VARIANT(bool, TRAINING) = false;

layout(push_constant) uniform PathConstants {
    int firstTile;
    int sampleBits;        // each tile has 2^sampleBits consecutive samples
    int groups;            // of paths in the wave: its tiles times its samples
    int capacity;          // of a queue
    int queue;             // the one that this dispatch reads
    int maxBounces;
    uint firstSample;
    uint seed;
    float radianceClamp;   // the most that indirect light may add to a sample
    float lensRadius;
    float focalDistance;
    int guideStage;        // GUIDE_EMPTY, GUIDE_WARMS_UP or GUIDE_DRIVES_ROULETTE
    uint sampleWeight;     // of this sample in the guide's training
    float samplesBefore;   // how many samples the mean already has
};

FLOAT_TABLE(tiles);

// Each branch of a path has its own rows in `pixels`, which start as zero. So no two rays of a dispatch add to the same
// row, and a pixel's sum has a fixed order. Without SEPARATE_LOBES there is only the first layer, with all the light.
// Alpha is stored less one, so that an opaque surface need not write it.
const int LAYERS = SEPARATE_LOBES ? SAMPLE_LAYERS : 1, ALPHA_LAYER = SEPARATE_LOBES ? EMITTED_LIGHT : 0;

int firstRowOf(int path, int branch) { return (path * BRANCHES + branch) * LAYERS; }

// Only the rows that are used are stored. A shadow ray's last two are for the denoiser and for training.
const int RAY_ROWS = SEPARATE_LOBES ? MAX_RAY_ROWS : PLAIN_RAY_ROWS;
const int SHADOW_ROWS = PLAIN_SHADOW_ROWS + (SEPARATE_LOBES ? 1 : 0) + (TRAINING ? 1 : 0);

bool storesShadowRow(int row) {
    return row < PLAIN_SHADOW_ROWS || (row == PLAIN_SHADOW_ROWS ? SEPARATE_LOBES : TRAINING);
}

// Where a row of a shadow ray is. The buffer has room only for the queues in use, in the order of their numbers.
int shadowRowAt(int queue, int slot, int row) {
    return (SHADOW_ROWS * bitCount(QUEUES & (1u << queue) - 1u) + min(row, SHADOW_ROWS - 1)) * capacity + slot;
}

// The queue that a dispatch reads. Its row of counts has its indirect dispatch in xyz, and its length in w.
UINT_TABLE(incomingCounts);

// This invocation's place in that queue. One that is past the end repeats the last item, is not `live`, and must write
// nothing. It does not return, since lavapipe loads uniforms lane by lane in any code that follows a return.
int incomingSlot(out bool live) {
    int index = int(gl_GlobalInvocationID.x), last = int(tableRow(incomingCounts, queue).w) - 1;
    live = index <= last;
    return min(index, last);
}

// The pixel of a path in `tile`. Only the low six bits of the path's index count.
ivec2 tilePixel(int tile, int path) {
    int columns = (int(view.size.x) + GROUP_SIDE - 1) / GROUP_SIDE, row = tile / columns;
    ivec2 corner = LISTED_TILES ? ivec2(tableRow(tiles, tile).xy) : GROUP_SIDE * ivec2(tile - row * columns, row);
    // Morton order, so that any subgroup has a compact block.
    ivec2 bits = ivec2(path, path >> 1);
    return corner + (bits & 1 | bits >> 1 & 2 | bits >> 2 & 4);
}

#endif
