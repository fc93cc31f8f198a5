#version 460
// Estimates each pixel's brightness and the relative deviation of one camera ray's light, by blurring those of the
// training samples.

#include "lib/common.glsl"

uniform texture2D pixelMean;

layout(location = 0) out vec2 outEstimate;

// Variance needs more samples than brightness, and so more neighbours.
const int BRIGHTNESS_RADIUS = 1, VARIANCE_RADIUS = 2;

vec2 momentsAt(int x, int y) {
    ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(pixelMean, 0) - 1);
    return texelFetch(pixelMean, pixel, 0).xy;
}

void main() {
    // Square roots are averaged, so that a firefly or a bright edge counts for little.
    float roots = 0.0;
    for (int y = -BRIGHTNESS_RADIUS; y <= BRIGHTNESS_RADIUS; y++) {
        for (int x = -BRIGHTNESS_RADIUS; x <= BRIGHTNESS_RADIUS; x++) roots += sqrt(max(momentsAt(x, y).x, 0.0));
    }
    float brightness = square(roots / square(2.0 * BRIGHTNESS_RADIUS + 1.0));
    // A neighbour's variance is relative to its own mean if that is greater, which tames the same two.
    vec2 sum = vec2(0.0);
    for (int y = -VARIANCE_RADIUS; y <= VARIANCE_RADIUS; y++) {
        for (int x = -VARIANCE_RADIUS; x <= VARIANCE_RADIUS; x++) {
            vec2 moments = momentsAt(x, y);
            float weight = float((VARIANCE_RADIUS + 1 - abs(x)) * (VARIANCE_RADIUS + 1 - abs(y)));
            sum += weight * vec2(moments.y / max(square(max(moments.x, brightness)), 1e-30), 1.0);
        }
    }
    outEstimate = vec2(brightness, sqrt(sum.x / sum.y));
}
