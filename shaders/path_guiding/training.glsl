// Adds to the guide's training sums. The result does not depend on the order in which invocations run.
#ifndef GUIDE_TRAINING_GLSL
#define GUIDE_TRAINING_GLSL

#include "path_guiding/layout.glsl"

layout(std430) buffer Training { uint words[]; } training;
// The key that each slot is to have after the next update.
layout(std430) buffer Claims { uint words[]; } claims;
// The list of claimed slots, and its counts, laid out as a queue's are.
layout(std430) writeonly buffer Claimed { uint words[]; } claimed;
layout(std430) buffer ClaimedCounts { uint words[]; } claimedCounts;

// Samples are clamped to 2¹⁶, so that 1,024 of them at the greatest weight, 64, fit the 32 whole bits of a sum.
const float MAX_TRAINING_RADIANCE = 65536.0;

// Counts a ray in its bin. A negative row is no bin, here and below.
void recordRay(int row, uint weight) {
    if (row >= 0) atomicAdd(training.words[4 * row], weight);
}

// Adds some of the light that a ray has found to its bin.
void recordRadiance(int row, float radiance, uint weight) {
    if (row < 0 || !(radiance > 0.0)) return;
    float value = min(radiance, MAX_TRAINING_RADIANCE) * float(weight);
    uint fraction = uint(min(fract(value), ONE_MINUS_EPSILON) * FIXED_POINT_SCALE);
    uint before = atomicAdd(training.words[4 * row + 1], fraction);
    // The comparison is the carry out of the fraction.
    uint whole = uint(value) + uint(before + fraction < before);
    if (whole != 0u) atomicAdd(training.words[4 * row + 2], whole);
    // Positive floats order as their bits do.
    atomicMax(training.words[4 * row + 3], floatBitsToUint(min(radiance, MAX_TRAINING_RADIANCE)));
}

void recordVisibility(int firstRow, int queue, bool visible) {
    atomicAdd(training.words[4 * (firstRow + CAST_ROW) + queue - QUEUE_SUNS], 1u);
    if (visible) atomicAdd(training.words[4 * (firstRow + VISIBLE_ROW) + queue - QUEUE_SUNS], 1u);
}

// Asks for a free slot for a cell. Of the cells that ask for the same one, the greatest key wins, and the rest ask for
// another after the next update.
void claim(uint key) {
    int slot = findSlot(key, 0u);
    if (slot < 0 || atomicMax(claims.words[slot], key) != 0u) return;
    uint place = atomicAdd(claimedCounts.words[3], 1u);
    if (place % uint(PATHS_PER_TILE) == 0u) atomicAdd(claimedCounts.words[0], 1u);
    claimed.words[place] = uint(slot);
}

#endif
