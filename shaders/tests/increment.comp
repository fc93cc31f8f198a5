#version 460
#extension GL_EXT_samplerless_texture_functions : require

layout(local_size_x = 1) in;

uniform texture2D source;
layout(r32f) writeonly uniform image2D target;

void main() {
    imageStore(target, ivec2(0), texelFetch(source, ivec2(0), 0) + 1.0);
}
