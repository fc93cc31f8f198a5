// How far a point was from here in the last frame, in small pixels, as four bytes. A CPU reads those much the quickest.
#ifndef SHIFT_GLSL
#define SHIFT_GLSL

// Sixteen bits then reach 512 pixels each way.
const float STEPS_A_PIXEL = 64.0;

vec4 packShift(vec2 shift) {
    vec2 steps = clamp(round(shift * STEPS_A_PIXEL) + 32768.0, 0.0, 65535.0), high = floor(steps / 256.0);
    return vec4(high, steps - 256.0 * high) / 255.0;
}

vec2 unpackShift(vec4 bytes) { return (255.0 * (256.0 * bytes.xy + bytes.zw) - 32768.0) / STEPS_A_PIXEL; }

#endif
