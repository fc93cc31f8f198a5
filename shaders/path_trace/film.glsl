// Adds light to a path's own rows of the wave's samples.
#ifndef FILM_GLSL
#define FILM_GLSL

#include "path_trace/wavefront.glsl"

layout(std430) buffer Pixels { vec4 words[]; } pixels;

void addToRow(int row, vec4 value) { pixels.words[row] += value; }

// `specular` is the part of `light` whose first scattering was specular.
void addScatteredLight(int pathIndex, int branch, vec3 light, vec3 specular) {
    int at = firstRowOf(pathIndex, branch);
    addToRow(at + DIFFUSE_LIGHT, vec4(SEPARATE_LOBES ? light - specular : light, 0.0));
    if (SEPARATE_LOBES) addToRow(at + SPECULAR_LIGHT, vec4(specular, 0.0));
}

// Adds what the camera sees directly: premultiplied radiance, and alpha.
void addEmittedLight(int pathIndex, int branch, vec4 light, float weight) {
    addToRow(firstRowOf(pathIndex, branch) + ALPHA_LAYER, (light - vec4(0, 0, 0, 1)) * weight);
}

#endif
