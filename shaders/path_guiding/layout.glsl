// The layout of path guiding's buffers: the hash table of cells, and their training sums.
#ifndef GUIDE_LAYOUT_GLSL
#define GUIDE_LAYOUT_GLSL

#include "lib/sampling.glsl"
#include "lib/tables.glsl"

const int GUIDE_SIDE = 1 << GUIDE_LEVELS;
const int QUADTREE_ROW = 2;

// A cell's training sums are rows of four words:
//
//     0 and 1    for each queue, how many shadow rays were cast, and how many were not blocked
//     the rest   for each bin: the sum of its rays' weights, the weighted sum of their radiance, and its maximum
const int CAST_ROW = 0, VISIBLE_ROW = 1, FIRST_BIN_ROW = 2;

// A sum of radiance is a 32.32 fixed-point number, the fraction first. Integer sums do not depend on their order.
const float FIXED_POINT_SCALE = 4294967296.0;

// The hash table: the key of each slot's cell, or 0. A row is a bucket of four slots. It changes only between samples.
UINT_TABLE(guideKeys);

// The first slot in the bucket of `key` that holds `wanted`, or -1.
int findSlot(uint key, uint wanted) {
    int bucket = int(key >> 1) & GUIDE_SLOTS / 4 - 1;
    bvec4 found = equal(tableRow(guideKeys, bucket), uvec4(wanted));
    return any(found) ? 4 * bucket + (found.x ? 0 : found.y ? 1 : found.z ? 2 : 3) : -1;
}

#endif
