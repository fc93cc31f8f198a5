// Where the guide keeps a cell, and what its kernels hand each other.
#ifndef GUIDE_SLOTS_GLSL
#define GUIDE_SLOTS_GLSL

#include "lib/sampling.glsl"
#include "lib/tables.glsl"

const int GUIDE_SIDE = 1 << GUIDE_LEVELS;
const int PYRAMID_ROW = 2;

// A cell's lessons are rows of four words:
//
//     0 and 1    for each queue, how many shadow rays were cast, and how many arrived
//     the rest   for each bin: the weight of its rays, the sum of what they found, and the most that one found
const int CAST_ROW = 0, ARRIVED_ROW = 1, FIRST_BIN_ROW = 2;

// A sum is a fixed-point number of two words, the fraction first. Whole numbers add up the same in any order.
const float FRACTION = 4294967296.0;

// The key of each slot's cell, or 0. A row is a bucket. It changes only between samples.
UINT_TABLE(guideKeys);

// The first slot in the bucket of `key` that holds `held`, or -1.
int slotWith(uint key, uint held) {
    int bucket = int(key >> 1) & GUIDE_SLOTS / 4 - 1;
    bvec4 found = equal(tableRow(guideKeys, bucket), uvec4(held));
    return any(found) ? 4 * bucket + (found.x ? 0 : found.y ? 1 : found.z ? 2 : 3) : -1;
}

// What a path found at the end of one ray.
struct Note {
    int lesson;
    bool isEcho;    // a ray before it has reported there already
    float light;
    float unknown;  // the albedo under which the guide knows no light yet
    uint key;       // of the cell that it visits there, if that still needs a slot
};

const uvec4 NO_NOTE = uvec4(-1, 0u, 0u, 0u);

uvec4 packNote(Note note) {
    return uvec4(2 * note.lesson + int(note.isEcho), floatBitsToUint(vec2(note.light, note.unknown)), note.key);
}

Note unpackNote(uvec4 words) {
    return Note(int(words.x) >> 1, (words.x & 1u) != 0u, uintBitsToFloat(words.y), uintBitsToFloat(words.z), words.w);
}

#endif
