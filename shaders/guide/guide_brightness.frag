#version 460
// About how bright each pixel is, from a few samples of it and its neighbours. Their roots are averaged, so that a
// firefly or a bright edge counts for little.

#include "lib/common.glsl"

uniform texture2D learnedLight;

layout(location = 0) out float outBrightness;

void main() {
    ivec2 last = textureSize(learnedLight, 0) - 1;
    float sum = 0.0;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(tap % 3, tap / 3) - 1, ivec2(0), last);
        sum += sqrt(max(texelFetch(learnedLight, pixel, 0).r, 0.0));
    }
    outBrightness = square(sum / 9.0);
}
