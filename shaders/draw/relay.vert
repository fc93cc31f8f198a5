#version 460
// `fullscreen.vert`, which also hands its fragment shader the uniforms that it reads. `src/gpu/relay.rs` says why.

#include "draw/fullscreen.glsl"

layout(std140) uniform RelayBlock { uvec4 words[RELAYED_ROWS]; } relayed;

layout(location = 0) flat out uvec4 outRows[RELAYED_ROWS];

void main() {
    coverScreen();
    [[unroll]] for (int row = 0; row < RELAYED_ROWS; row++) outRows[row] = relayed.words[row];
}
