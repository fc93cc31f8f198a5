#version 460
// Starts paths: queues one camera ray for each, or several where the pixel is noisy.

#include "path_trace/outgoing_rays.glsl"
#include "path_trace/roulette.glsl"

// As `path_refill.comp` has written it.
UINT_TABLE(refill);

void main() {
    path = newPath(int(tableRow(refill, 0).w) * PATHS_PER_TILE + int(gl_GlobalInvocationID.x));
    ivec2 pixel = startPixelSample();
    int count = all(lessThan(vec2(pixel), view.size)) ? cameraRaysAt(pixel) : 0;
    path.throughput /= float(count);
    path.spareBranches = int((float(BRANCHES) + 0.5) / float(max(count, 1))) - 1;
    for (int ray = 0; ray < count; ray++) {
        generateCameraRay(vec2(pixel) + randomPair(DIM_PIXEL), randomPair(DIM_LENS));
        enqueueRay(path);
        path.branch += path.spareBranches + 1;
    }
}
