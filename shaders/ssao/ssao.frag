#version 460
// How much of its surroundings each point sees: the share of a hemisphere of points that is not behind the depth
// buffer.

#include "gbuffer/gbuffer.glsl"
#include "lib/sampling.glsl"

layout(push_constant) uniform SsaoConstants {
    float radius;
    float intensity;
    int samples;
};

layout(location = 0) out float outVisibility;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) * 2;
    float depth = texelFetch(gDepth, pixel, 0).r, distance = viewDistance(depth);
    // The face's normal, since a mapped one would dip the kernel into its own surface.
    vec3 normal = unpackNormal(texelFetch(gNormals, pixel, 0).zw);
    vec3 position = positionAt(vec2(pixel) + 0.5, distance);
    // Close up, the kernel is kept to a share of the screen.
    float reach = min(radius, 0.25 * view.size.y * pixelWidth(distance));
    mat3 frame = basisAround(normal) * reach;
    vec2 noise = pixelNoise(gl_FragCoord.xy, view.frame), spoke = onCircle(noise.x);

    float hidden = 0.0;
    int count = depth > 0.0 ? samples : 0;
    for (int k = 0; k < count; k++) {
        // Directions follow the cosine, on a spiral turned for each pixel, and lengths crowd toward the point.
        spoke = GOLDEN_TURN * spoke;
        float outward = (float(k) + 0.5) / float(samples), along = fract(noise.y + float(k) * 0.7548777);
        vec3 direction = frame * vec3(spoke * sqrt(outward), sqrt(1.0 - outward));
        vec3 point = position + direction * mix(0.08, 1.0, along * sqrt(along));
        vec2 at = floor(project(point).xy), onScreen = clamp(at, vec2(0.0), view.size - 1.0);
        float seen = distanceAt(ivec2(onScreen)), behind = dot(point - view.eye, view.forward) - seen;
        // What is seen there occludes only if it stands above the point's own plane, and is within range.
        vec3 offset = positionAt(at + 0.5, seen) - position;
        bool occludes = behind > 0.0 && dot(offset, normal) > 0.02 * reach + 0.1 * length(offset) && at == onScreen;
        hidden += occludes ? saturate(2.0 - length(offset) / reach) : 0.0;
    }
    outVisibility = pow(max(1.0 - hidden / float(samples), 1e-4), intensity);
}
