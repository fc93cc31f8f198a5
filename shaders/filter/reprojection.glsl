// Temporal accumulation of lighting: reprojects a texel into the last frame, and rejects the taps there that show
// another surface. Schied et al. 2017, "Spatiotemporal Variance-Guided Filtering", section 4.1.
#ifndef FILTER_REPROJECTION_GLSL
#define FILTER_REPROJECTION_GLSL

#include "filter/geometry.glsl"

// The last frame's `geometry`.
uniform texture2D historyGeometry;

// The includer adds its history at `texel` to its sums.
void addHistory(ivec2 texel, float weight);

// A `minWeight` too small to blur the history while a bilinear tap is valid.
const float FALLBACK_WEIGHT = 1e-3;

// Which taps of the history are valid.
struct HistoryTest {
    int footprint;         // 2 for the bilinear taps, or 3 for the 3x3 around the nearest
    float depthTolerance;
    float minCosine;       // between the two normals
    float minWeight;       // added to each valid tap, so that any of them serves where the nearest are rejected
};

// A tolerance of so many `pixels`' widths, which grows where the surface slopes away from the ray through `pixel`.
float depthTolerance(float pixels, vec2 pixel, vec3 normal, float distance) {
    // Limits the growth to ten times.
    const float MIN_COSINE = 0.1;
    return pixels * pixelWidth(distance) / max(abs(dot(normal, rayThrough(pixel))), MIN_COSINE);
}

struct History {
    float weight;   // the sum over its taps, which is 0 after a disocclusion
    float frames;   // its length
};

// Calls `addHistory` for each tap. `motion` is a texel of the image that `motion/motion.glsl` describes.
History reproject(Grid grid, vec3 normal, float distance, vec3 motion, HistoryTest test, float maxFrames) {
    vec2 previous = gl_FragCoord.xy - 0.5 + motion.xy / float(grid.stride);
    vec2 corner = test.footprint == 2 ? floor(previous) : round(previous) - 1.0;
    History sum = History(0.0, 0.0);
    for (int k = 0; k < test.footprint * test.footprint; k++) {
        vec2 at = corner + vec2(k % test.footprint, k / test.footprint), tent = saturate(1.0 - abs(at - previous));
        ivec2 texel = clampToGrid(grid, ivec2(at));
        vec4 stored = texelFetch(historyGeometry, texel, 0);
        bool valid = vec2(texel) == at && stored.w > 0.0 && abs(stored.z - distance - motion.z) < test.depthTolerance
            && dot(fromOctahedron(stored.xy), normal) > test.minCosine;
        float weight = valid ? tent.x * tent.y + test.minWeight : 0.0;
        addHistory(texel, weight);
        sum = History(sum.weight + weight, sum.frames + weight * stored.w);
    }
    return History(sum.weight, min(sum.frames / max(sum.weight, MIN_FLOAT), maxFrames));
}

// The running mean c = mix(history, current, α), with α = 1 / (frames + 1). `sum` is what `addHistory` added up.
vec4 accumulate(History history, vec4 sum, vec4 current) {
    return mix(sum / history.weight, current, 1.0 / (history.frames + 1.0));
}

// Each reprojection blurs a little, and a curved mirror's image is not followed exactly. So a sharp reflection's
// history is cut short until the view is still.
History specularHistory(History history, float roughness, float stillFrames) {
    const float MIRROR_FRAMES = 3.0, FRAMES_PER_ROUGHNESS = 50.0;
    return History(history.weight, min(history.frames, MIRROR_FRAMES + FRAMES_PER_ROUGHNESS * roughness + stillFrames));
}

#endif
