#version 460
// Takes one from the first word, and adds one to the image.

layout(local_size_x = 1) in;

layout(std430) buffer Left { uint words[]; } left;
layout(r32f) uniform image2D target;

void main() {
    left.words[0] -= 1u;
    imageStore(target, ivec2(0), imageLoad(target, ivec2(0)) + 1.0);
}
