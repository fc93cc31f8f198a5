#version 460
// One mip of the farthest depth.

#include "lib/common.glsl"

// A texel stands for this many squares of four texels each way.
VARIANT(uint, GATHERS) = 1u;

uniform texture2D source;

// Four lines each. A cell matters if it is on the positive side of all of the first, and not of all of the second.
layout(push_constant) uniform FarthestConstants {
    mat4 within;
    mat4 hole;
};

layout(location = 0) out float outDepth;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(source, 0)), first = floor(gl_FragCoord.xy) * float(2u * GATHERS) + 1.0;
    vec4 farthest = vec4(1.0), cell = vec4(gl_FragCoord.xy, 0.0, 1.0);
    bool matters = all(greaterThan(cell * within, vec4(0.0))) && !all(greaterThan(cell * hole, vec4(0.0)));
    // One that does not is as near as can be, and hides everything.
    for (uint k = 0u; k < (matters ? GATHERS * GATHERS : 0u); k++) {
        vec2 corner = first + 2.0 * vec2(k % GATHERS, k / GATHERS);
        farthest = min(farthest, textureGather(sampler2D(source, nearestSampler), corner * texel));
    }
    outDepth = min(minOf(farthest.xyz), farthest.w);
}
