#version 460
// Starts the hybrid mode's paths: shades each pixel of the G-buffer as `path_shade.comp` does a hit.

#include "gbuffer/gbuffer.glsl"
#include "path_trace/scattering.glsl"

void main() {
    path = newPath(int(gl_GlobalInvocationID.x));
    ivec2 corner = startPixelSample(), pixel = min(corner, ivec2(view.size) - 1);
    generateCameraRay(vec2(pixel) + 0.5, vec2(0.5));
    bool inside = pixel == corner, found = texelFetch(gDepth, pixel, 0).r > 0.0;
    Surface surface = decodeGBuffer(pixel);
    // A surface that the G-buffer cannot describe is found again by a ray.
    bool traced = found && materialHas(DRAWN_FORWARD);
    if (inside && traced) enqueueRay(path);
    vec4 seen = found ? vec4(surface.emission, 1.0) : background(path.origin, path.direction);
    if (inside && !traced) addEmittedLight(path.pathIndex, 0, seen, 1.0);
    path.coneWidth = pixelWidth(distanceAt(pixel));
    scatter(vertexOn(surface, reconstructionError(pixel), true), pixel, inside && found && !traced);
}
