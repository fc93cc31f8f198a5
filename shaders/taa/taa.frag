#version 460
// Temporal anti-aliasing. Karis 2014, "High Quality Temporal Supersampling".

#include "lib/common.glsl"

// While nothing changes, history is exact: it is neither moved nor clamped, and the result is a plain mean.
VARIANT(bool, MOVING) = false;

uniform texture2D current, history, motion, depth;

layout(push_constant) uniform TaaConstants { float weight; };   // of the current frame

layout(location = 0) out vec4 outColor;

vec4 toYCoCg(vec4 c) {
    return vec4(0.25 * (c.r + c.b) + 0.5 * c.g, 0.5 * (c.r - c.b), 0.5 * c.g - 0.25 * (c.r + c.b), c.a);
}

vec4 fromYCoCg(vec4 c) { return vec4(c.x + c.y - c.z, c.x + c.z, c.x - c.y - c.z, c.a); }

// Catmull-Rom in five bilinear taps, without the corners; bilinear alone would blur a little more each frame.
vec4 sharpHistory(vec2 pixel, vec2 size) {
    vec2 center = floor(pixel - 0.5) + 0.5, f = pixel - center, g = 1.0 - f;
    vec2 before = -0.5 * f * g * g, after = -0.5 * f * f * g, middle = 1.0 - before - after;
    vec2 at = center + f * (0.5 + f * (2.0 - 1.5 * f)) / middle;
    vec4 weights = vec4(before.x, after.x, before.y, after.y) * middle.yyxx;
    mat4 arms = mat4(
        bilinear(history, vec2(center.x - 1.0, at.y) / size), bilinear(history, vec2(center.x + 2.0, at.y) / size),
        bilinear(history, vec2(at.x, center.y - 1.0) / size), bilinear(history, vec2(at.x, center.y + 2.0) / size));
    vec4 sum = arms * weights + bilinear(history, at / size) * middle.x * middle.y;
    return sum / (dot(weights, vec4(1.0)) + middle.x * middle.y);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy), size = textureSize(current, 0);
    vec4 color = max(texelFetch(current, pixel, 0), 0.0);
    if (!MOVING) {
        outColor = weight < 1.0 ? mix(texelFetch(history, pixel, 0), color, weight) : color;
        return;
    }
    vec4 low = vec4(HALF_MAX), high = -low;
    // An edge moves with the surface in front.
    vec3 nearest = vec3(pixel, -1.0);
    [[unroll]] for (int k = 0; k < 9; k++) {
        ivec2 other = clamp(pixel + ivec2(k % 3, k / 3) - 1, ivec2(0), size - 1);
        vec4 neighbour = toYCoCg(max(texelFetch(current, other, 0), 0.0));
        low = min(low, neighbour);
        high = max(high, neighbour);
        float stored = texelFetch(depth, other, 0).r;
        if (stored > nearest.z) nearest = vec3(other, stored);
    }
    vec2 before = gl_FragCoord.xy + texelFetch(motion, ivec2(nearest.xy), 0).xy;
    vec4 past = max(fromYCoCg(clamp(toYCoCg(sharpHistory(before, vec2(size))), low, high)), 0.0);
    outColor = before == clamp(before, vec2(0.0), vec2(size)) ? mix(past, color, weight) : color;
}
