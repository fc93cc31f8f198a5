// A pixel's one point on an emitter, chosen from many. Bitterli et al. 2020, "Spatiotemporal Reservoir Resampling for
// Real-Time Ray Tracing with Dynamic Direct Lighting".
#ifndef RESERVOIR_GLSL
#define RESERVOIR_GLSL

#include "lib/common.glsl"

struct Reservoir {
    int emitter;
    vec2 u;         // where on it
    float weight;   // how much more it counts than a point that was picked by power alone
    float target;   // what `resamplingTarget` gave it where it was chosen
};

uvec4 packReservoir(Reservoir r) {
    return uvec4(r.emitter, packUnorm2x16(r.u), floatBitsToUint(vec2(r.weight, r.target)));
}

Reservoir unpackReservoir(uvec4 words) {
    return Reservoir(int(words.x), unpackUnorm2x16(words.y), uintBitsToFloat(words.z), uintBitsToFloat(words.w));
}

// A resampled point has no density to weigh against a scattered ray's. This many times that of picking by power is
// about right, and any figure is unbiased if both sides use it.
const float RESAMPLED_DENSITY = 8.0;

#endif
