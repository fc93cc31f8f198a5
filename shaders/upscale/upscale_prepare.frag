#version 460
// Finds, once for each low-resolution pixel, the colour box that history is clamped to, the motion to follow, and the
// direction of its edge.

#include "filter/color_history.glsl"
#include "upscale/packed_motion.glsl"

VARIANT(bool, MIRRORS) = false;

uniform texture2D motion, mirrored;

layout(push_constant) uniform UpscalePrepareConstants { vec2 jitter; };

layout(location = 0) out vec4 outLow;
layout(location = 1) out vec4 outHigh;
layout(location = 2) out vec4 outMotion;
// The terms xx, yy and xy + ½ of a metric in which distance along an edge counts for nothing.
layout(location = 3) out vec4 outEdge;

// The structure tensor of the 3x3 around a pixel, scaled so that its larger eigenvalue is 1.
vec3 edgeMetric(ivec2 pixel) {
    float greys[9];
    [[unroll]] for (int k = 0; k < 9; k++) greys[k] = luminance(texelFetch(current, neighborOf(pixel, k), 0).rgb);
    // With no edge of a few of a byte's steps, it is round.
    vec3 tensor = vec3(1e-4, 1e-4, 0.0);
    [[unroll]] for (int k = 0; k < 4; k++) {
        int at = k + k / 2;
        float falling = greys[at + 4] - greys[at], rising = greys[at + 1] - greys[at + 3];
        vec2 gradient = vec2(falling + rising, falling - rising);
        tensor += gradient.xyx * gradient.xyy;
    }
    return 2.0 * tensor / (tensor.x + tensor.y + length(vec2(tensor.x - tensor.y, 2.0 * tensor.z)));
}

// The squared difference between a `pixel` of this `color` and the history that a motion vector leads to.
float reprojectionError(ivec2 pixel, vec4 color, vec2 velocity) {
    vec2 uv = (vec2(pixel) + 0.5 - jitter + velocity) / vec2(textureSize(current, 0));
    vec3 difference = (bilinear(history, uv) - color).rgb;
    return dot(difference, difference);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    // The centre and the corners are enough to find the closest surface.
    Neighborhood around = neighborhoodOf(pixel, false, 2);
    outLow = around.low;
    outHigh = around.high;
    outEdge = vec4(edgeMetric(pixel) + vec3(0.0, 0.0, 0.5), 1.0);
    vec2 velocity = texelFetch(motion, around.closest, 0).xy;
    if (MIRRORS) {
        // A reflection moves differently from its surface. The motion that matches the history better is followed.
        vec4 reflection = texelFetch(mirrored, pixel, 0);
        vec2 errors = vec2(0.0);
        [[unroll]] for (int k = 0; k < 9; k += 2) {
            ivec2 at = neighborOf(pixel, k);
            vec4 color = texelFetch(current, at, 0);
            errors += vec2(reprojectionError(at, color, velocity), reprojectionError(at, color, reflection.xy));
        }
        // On a curved mirror neither is right, and noise would decide a near tie, so the reflection must win clearly.
        velocity = reflection.a > 0.0 && errors.y < 0.5 * errors.x ? reflection.xy : velocity;
    }
    outMotion = packMotion(velocity);
}
