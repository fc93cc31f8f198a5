// What the path tracer's kernels hand each other. A wave is a run of 8x8 tiles, with one path for each pixel.
#ifndef WAVEFRONT_GLSL
#define WAVEFRONT_GLSL

#include "lib/tables.glsl"
#include "lib/view.glsl"
#include "path_trace/samples.glsl"

layout(local_size_x = PATHS_A_TILE) in;

// For the denoiser, light is kept apart by its first scattering, beside what that surface is like.
VARIANT(bool, SPLIT) = false;

// Without SPLIT a pixel has only the first row, with all the light and alpha.
const int PIXEL_ROWS = SPLIT ? SAMPLE_LAYERS : 1;

const int RAY_ROWS = SPLIT ? SPLIT_RAY_ROWS : PLAIN_RAY_ROWS;

// A queued ray: a path that goes on, or a shadow ray.
struct Ray {
    int pixel;         // within the wave
    vec3 origin;
    vec3 direction;
    float measure;     // a path's last density, or a shadow ray's length
    vec3 carried;      // a path's throughput, or a shadow ray's light
    vec3 specular;     // the part of that which first scattered specularly; kept only with SPLIT
    int medium;        // the material that a path is inside, or -1
    float width;       // of a path's cone where it starts; kept only with SPLIT
};

mat4 packRay(Ray ray) {
    return mat4(vec4(ray.origin, ray.pixel), vec4(ray.direction, ray.measure), vec4(ray.carried, ray.medium),
        vec4(ray.specular, ray.width));
}

Ray unpackRay(mat4 rows) {
    return Ray(int(rows[0].w), rows[0].xyz, rows[1].xyz, rows[1].w, rows[2].rgb, rows[3].rgb, int(rows[2].w),
        rows[3].w);
}

// What the last bounce queued. A queue's counts are the work groups that it needs in xyz, and its length in w.
FLOAT_TABLE(incoming);
UINT_TABLE(incomingCounts);

int incomingLength(int queue) { return int(tableRow(incomingCounts, queue).w); }

Ray incomingRay(int index) {
    mat4 rows = mat4(0.0);
    [[unroll]] for (int row = 0; row < SPLIT_RAY_ROWS; row++) {
        if (row < RAY_ROWS) rows[row] = tableRow(incoming, RAY_ROWS * index + row);
    }
    return unpackRay(rows);
}

ivec2 wavePixel(int firstTile, int path) {
    int tile = firstTile + path / PATHS_A_TILE, columns = (int(view.size.x) + GROUP_SIDE - 1) / GROUP_SIDE;
    // Morton order, so that any subgroup has a compact block.
    ivec2 bits = ivec2(path, path >> 1);
    return GROUP_SIDE * ivec2(tile % columns, tile / columns) + (bits & 1 | bits >> 1 & 2 | bits >> 2 & 4);
}

#endif
