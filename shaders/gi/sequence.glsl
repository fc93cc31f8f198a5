// The random numbers of gather rays and reflection rays. They are stratified across neighbouring texels as well as over
// time, so that a filter averages an even set of directions, and the error that is left has no blotches.
#ifndef GI_SEQUENCE_GLSL
#define GI_SEQUENCE_GLSL

#include "path_trace/sobol.glsl"

// Texels take consecutive Sobol points along a Z curve, as in `zOrderSequenceAt`.
uint texelSeed(ivec2 texel, uint seed) { return mortonCode(texel) ^ hash(seed); }

// A point of the unit square in xy, and in z a number to choose by. Each `use` is independent of the others.
vec3 sampleSequence(uint seed, uint sampleIndex, int use) {
    // Over time the point moves along a Kronecker sequence, of which any run is well spread: R2's two steps and
    // √2 - 1, times 2³².
    const uvec3 STEPS = uvec3(0xc13fa9a9u, 0x91e10da5u, 0x6a09e667u);
    Sequence alongCurve = Sequence(bitfieldReverse(seed), 0u, 1u);
    vec3 start = vec3(sobol(alongCurve, 2u * uint(use)), sobol(alongCurve, 2u * uint(use) + 1u).x);
    uvec3 shift = sampleIndex * STEPS;
    return min(fract(start + vec3(toUnit(shift.x), toUnit(shift.y), toUnit(shift.z))), ONE_MINUS_EPSILON);
}

// A frame about a normal, for those points. `basisAround` turns over where z changes sign, as rounding makes it do all
// over a floor, and neighbours in different frames are not stratified. So its seam is tilted away from the axes.
mat3 samplingFrame(vec3 normal) {
    const mat3 TILT = mat3(2.0, 3.0, 6.0, 3.0, -6.0, 2.0, 6.0, 2.0, -3.0) / 7.0;
    return TILT * basisAround(TILT * normal);
}

#endif
