// Sobol points in pairs of dimensions, each pair shuffled by itself. Burley 2020, "Practical Hash-based Owen
// Scrambling". The hexadecimal constants that are not cited are arbitrary odd numbers that keep seeds apart.
#ifndef SOBOL_GLSL
#define SOBOL_GLSL

#include "lib/sampling.glsl"

// Pixels are decorrelated by Owen scrambling, or else by Cranley-Patterson rotation.
VARIANT(bool, OWEN) = true;

struct Sequence {
    uint index;   // with its bits reversed
    uint seed;
    uint pixelSeed;
};

Sequence sequenceAt(uint index, uint seed, uvec2 pixel) {
    uint pixelSeed = hash(hash(seed ^ 0x68bc21ebu) + pixel.x + (pixel.y << 16));
    return Sequence(bitfieldReverse(index), hash(seed + 1u), pixelSeed);
}

// Interleaves the bits of x and y.
uint mortonCode(ivec2 texel) {
    uvec2 bits = uvec2(texel);
    bits = (bits | bits << 8) & 0x00ff00ffu;
    bits = (bits | bits << 4) & 0x0f0f0f0fu;
    bits = (bits | bits << 2) & 0x33333333u;
    bits = (bits | bits << 1) & 0x55555555u;
    return bits.x | bits.y << 1;
}

// Pixels take consecutive runs of one sequence along a Z curve, so every aligned square of them gets a stratified set.
// Ahmed and Wonka 2020, "Screen-Space Blue-Noise Diffusion of Monte Carlo Sampling Error via Hierarchical Ordering of
// Pixels".
Sequence zOrderSequenceAt(uint index, uint seed, ivec2 pixel) {
    // A run is 32 samples, which is a settled picture of the hybrid mode.
    const uint RUN_BITS = 5u;
    uint runSeed = hash(hash(seed) + (index >> RUN_BITS) + 1u);
    return Sequence(bitfieldReverse(mortonCode(pixel) << RUN_BITS | index & (1u << RUN_BITS) - 1u), runSeed, runSeed);
}

// Each bit is flipped by a hash of those below it: Laine and Karras's permutation, with Vegdahl 2021's constants.
uint laineKarras(uint x, uint seed) {
    x ^= x * 0x3d20adeau;
    x = (x + seed) * (seed >> 16 | 1u);
    x ^= x * 0x05526c56u;
    return x ^ x * 0x53a22864u;
}

vec2 sobol(Sequence sequence, uint pair) {
    uint shuffleSeed = hash(sequence.pixelSeed + pair * 0x9e3779b9u), scrambleSeed = hash(shuffleSeed);
    uint index = bitfieldReverse(laineKarras(sequence.index, OWEN ? shuffleSeed : hash(sequence.seed + pair)));
    // With its bits reversed, the first dimension is the index, and the second is that times Pascal's triangle.
    uint second = index;
    second ^= (second & 0xaaaaaaaau) >> 1;
    second ^= (second & 0xccccccccu) >> 2;
    second ^= (second & 0xf0f0f0f0u) >> 4;
    second ^= (second & 0xff00ff00u) >> 8;
    second ^= second >> 16;
    uvec2 bits = OWEN
        ? bitfieldReverse(uvec2(laineKarras(index, scrambleSeed), laineKarras(second, hash(scrambleSeed))))
        : bitfieldReverse(uvec2(index, second)) + uvec2(shuffleSeed, scrambleSeed);
    return vec2(toUnit(bits.x), toUnit(bits.y));
}

#endif
