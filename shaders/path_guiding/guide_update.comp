#version 460
// Rebuilds each claimed cell's quadtree, mean radiance and visibility from its training sums.

#include "path_guiding/layout.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

UINT_TABLE(training);
WORD_TABLE(claims);
WORD_TABLE(claimed);
UINT_TABLE(claimedCounts);
layout(std430) writeonly buffer Keys { uint words[]; } keys;
layout(std430) writeonly buffer Cells { vec4 words[]; } cells;

// The weight of one ray of the latest sample.
layout(push_constant) uniform GuideUpdateConstants { float rayWeight; };

// None of these adds bias. They gave the least error on several scenes, and halving or doubling one changes little.
//
// Directions are best sampled by the root mean square of their radiance (Rath et al. 2020, "Variance-Aware Path
// Guiding"). That is estimated to lie this fraction of the way from a bin's mean to its maximum, on a log scale.
const float TOWARD_MAXIMUM = 0.3;
// A bin's confidence is one half after this many rays, and a cell's after this many confident bins.
const float HALF_CONFIDENT_RAYS = 2.0, HALF_CONFIDENT_BINS = 3.0;
// Smoothing: the largest fraction of a bin's weight that is its own, and the weight of the cell's mean as a neighbour.
const float MAX_OWN_FRACTION = 0.55, MEAN_AS_NEIGHBOUR = 0.2;
// Defensive sampling: every bin also gets the cell's mean times DEFENSIVE_FRACTION + DEFENSIVE_BINS / confident bins.
const float DEFENSIVE_FRACTION = 0.15, DEFENSIVE_BINS = 10.0;
// A prior: each cell starts with this many unblocked shadow rays.
const float VISIBILITY_PRIOR = 0.2;

int slot;

float radianceSum(uvec4 row) { return float(row.z) + float(row.y) / FIXED_POINT_SCALE; }

struct Bin {
    float mean;
    float weight;
    float confidence;
};

Bin binAt(ivec2 square) {
    ivec2 within = clamp(square, 0, GUIDE_SIDE - 1);
    uvec4 row = tableRow(training, TRAINING_ROWS * slot + FIRST_BIN_ROW + within.x + GUIDE_SIDE * within.y);
    float rays = float(row.x) / rayWeight, mean = radianceSum(row) / max(float(row.x), 1.0);
    float weight = mean * pow(max(uintBitsToFloat(row.w) / max(mean, 1e-20), 1.0), TOWARD_MAXIMUM);
    return Bin(mean, weight, square == within ? rays / (rays + HALF_CONFIDENT_RAYS) : 0.0);
}

// The weights of the four bins of a square. The fewer rays a bin has had, the more it is mixed with its neighbours.
vec4 smoothedWeights(ivec2 square, float cellMean) {
    vec4 own, ownConfidence, near = vec4(MEAN_AS_NEIGHBOUR * cellMean), nearWeight = vec4(MEAN_AS_NEIGHBOUR);
    [[unroll]] for (int tap = 0; tap < 16; tap++) {
        ivec2 offset = ivec2(tap % 4, tap / 4) - 1;
        Bin bin = binAt(2 * square + offset);
        [[unroll]] for (int quadrant = 0; quadrant < 4; quadrant++) {
            ivec2 apart = abs(offset - ivec2(quadrant % 2, quadrant / 2));
            if (max(apart.x, apart.y) > 1) continue;
            float tapWeight = bin.confidence / float(1 << apart.x + apart.y);
            near[quadrant] += tapWeight * bin.weight;
            nearWeight[quadrant] += tapWeight;
            if (apart != ivec2(0)) continue;
            own[quadrant] = bin.weight;
            ownConfidence[quadrant] = bin.confidence;
        }
    }
    return mix(near / nearWeight, own, ownConfidence * MAX_OWN_FRACTION);
}

// Packs every other bit together, to decode a Morton index.
int evenBits(int bits) { return bits & 1 | bits >> 1 & 2 | bits >> 2 & 4 | bits >> 3 & 8; }

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= int(tableRow(claimedCounts, 0).w)) return;
    slot = int(tableWord(claimed, index));
    keys.words[slot] = tableWord(claims, slot);

    // The sums of the bins' means, weights and confidences. The last starts above zero, since it is a divisor.
    vec3 sums = vec3(0.0, 0.0, 1e-6);
    for (int bin = 0; bin < GUIDE_SIDE * GUIDE_SIDE; bin++) {
        Bin trained = binAt(ivec2(bin & GUIDE_SIDE - 1, bin >> GUIDE_LEVELS));
        sums += vec3(trained.mean, trained.weight, 1.0) * trained.confidence;
    }
    float cellMean = max(sums.y / sums.z, 1e-20), confidence = sums.z / (sums.z + HALF_CONFIDENT_BINS);
    float defensive = DEFENSIVE_FRACTION + DEFENSIVE_BINS / sums.z;

    // Squares are visited in Morton order, so the four quadrants of each node are finished one after another.
    vec4 pending[GUIDE_LEVELS];
    float total;
    for (int leaf = 0; leaf < GUIDE_SIDE * GUIDE_SIDE / 4; leaf++) {
        ivec2 square = ivec2(evenBits(leaf), evenBits(leaf >> 1));
        pending[GUIDE_LEVELS - 1] = smoothedWeights(square, cellMean) / cellMean + min(defensive, 1e3);
        [[unroll]] for (int level = GUIDE_LEVELS - 1; level >= 0; level--) {
            int up = GUIDE_LEVELS - 1 - level;
            if ((leaf + 1 & (1 << 2 * up) - 1) != 0) continue;
            cells.words[CELL_ROWS * slot + QUADTREE_ROW + quadtreeRow(level, square >> up)] = pending[level];
            total = dot(pending[level], vec4(1.0));
            if (level > 0) pending[max(level - 1, 0)] = vec4(pending[max(level - 1, 0)].yzw, total);
        }
    }

    vec4 castRays = vec4(tableRow(training, TRAINING_ROWS * slot + CAST_ROW));
    vec4 visibleRays = vec4(tableRow(training, TRAINING_ROWS * slot + VISIBLE_ROW));
    cells.words[CELL_ROWS * slot] = vec4(sums.x / sums.z, confidence, total / float(GUIDE_SIDE * GUIDE_SIDE), cellMean);
    cells.words[CELL_ROWS * slot + 1] = (visibleRays + VISIBILITY_PRIOR) / (castRays + VISIBILITY_PRIOR);
}
