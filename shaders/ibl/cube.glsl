// Cube maps. Vulkan's are left-handed, so ours hold the world mirrored in z, which an ordinary camera can draw.
#ifndef CUBE_GLSL
#define CUBE_GLSL

vec3 cubeCoordinates(vec3 direction) { return direction * vec3(1.0, 1.0, -1.0); }

// The direction of a point of a face, whose corners are at ±1. Not normalised.
vec3 cubeDirection(int face, vec2 p) {
    float side = (face & 1) == 0 ? 1.0 : -1.0;
    if (face < 2) return cubeCoordinates(vec3(side, -p.y, -side * p.x));
    return cubeCoordinates(face < 4 ? vec3(p.x, side, side * p.y) : vec3(side * p.x, -p.y, side));
}

#endif
