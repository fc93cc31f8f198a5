#version 460
// Resamples a panorama into a cube.

#include "ibl/cube.glsl"
#include "lib/environment.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(rgba16f) writeonly uniform image2DArray cube;

layout(push_constant) uniform ResampleConstants { int taps; };   // along each side of a texel

void main() {
    ivec3 texel = ivec3(gl_GlobalInvocationID);
    vec3 sum = vec3(0.0);
    for (int k = 0; k < taps * taps; k++) {
        vec2 tap = vec2(texel.xy) + (vec2(k % taps, k / taps) + 0.5) / float(taps);
        vec3 direction = cubeDirection(texel.z, tap / vec2(imageSize(cube).xy) * 2.0 - 1.0);
        sum += textureLod(sampler2D(panorama, panoramaSampler), panoramaCoordinates(direction), 0.0).rgb;
    }
    imageStore(cube, texel, vec4(sum / float(taps * taps), 1.0));
}
