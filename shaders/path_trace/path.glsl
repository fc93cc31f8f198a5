// The path that an invocation follows: its random numbers, and its start at the camera.
#ifndef PATH_GLSL
#define PATH_GLSL

#include "path_trace/sobol.glsl"
#include "path_trace/wavefront.glsl"

RayWorkItem path;
Sequence sequence;
#define bouncesLeft (maxBounces - path.depth)

// The pair of Sobol dimensions for each decision. The camera has the first two pairs, and each bounce nine more.
const uint DIM_PIXEL = 0u, DIM_LENS = 1u;
const int DIM_BSDF = 0, DIM_LOBE = 1, DIM_LIGHT = 2;
const int DIM_SUN = 3, DIM_LAMP = 4, DIM_ENVIRONMENT = 5, DIM_EMITTER = 6, DIM_SKY = 7, DIM_ROULETTE = 8;
const int DIMS_PER_BOUNCE = 9;
// Stochastic alpha takes its pairs from beyond those of the deepest possible bounce, and each branch from beyond those.
const uint FIRST_LAYER_PAIR = 0x10000u, BRANCH_PAIRS = 0x20000u;

vec2 randomPair(uint pair) { return sobol(sequence, pair + BRANCH_PAIRS * uint(path.branch)); }

vec2 random(int use) { return randomPair(uint(2 + DIMS_PER_BOUNCE * path.depth + use)); }

// A path that still needs its ray. A PDF of 0 tells MIS that no light sample could have found the same light.
RayWorkItem newPath(int index) {
    return RayWorkItem(index, 0, BRANCHES - 1, 0, true, vec3(0.0), vec3(0.0), 0.0, vec3(1.0), 0, -1, 0.0, 0u, -1, 0.0,
        vec3(0.0), 0.0);
}

// The cap on the survival probability. In a white room or inside glass the throughput may never fall, so length counts
// too: the fraction of paths that outlive n bounces is about (LONG_PATH / n)^TAIL_POWER. That ends every path, and
// falls more slowly than any power of an albedo, so the variance stays finite.
float maxSurvival() {
    const int LONG_PATH = 64;
    const float TAIL_POWER = 4.0;
    return path.depth < LONG_PATH ? 1.0 : path.depth < MAX_DEPTH ? 1.0 - TAIL_POWER / float(path.depth) : 0.0;
}

// An unstratified random number, for a choice that gains nothing from a dimension of its own.
float hashedRandom(int use) { return toUnit(hash(floatBitsToUint(random(use).x) + floatBitsToUint(random(use).y))); }

// The factor that clamps light which has scattered more than once.
float clampScale(vec3 light, int scatterings) {
    float scale = min(1.0, radianceClamp / max(maxOf(light), 1e-20));
    return scatterings > 1 ? scale : 1.0;
}

// Neighbouring pixels take consecutive runs of one sequence, which leaves a denoiser less to remove.
VARIANT(bool, Z_ORDER) = false;

// Starts the path's sequence, and returns its pixel.
ivec2 startPixelSample() {
    int group = path.pathIndex / PATHS_PER_TILE;
    ivec2 pixel = tilePixel(firstTile + (group >> sampleBits), path.pathIndex);
    uint index = firstSample + uint(group & (1 << sampleBits) - 1);
    sequence = Z_ORDER ? zOrderSequenceAt(index, seed, pixel) : sequenceAt(index, seed, uvec2(pixel));
    return pixel;
}

// Sets the path's ray through the image point `at`, by the thin lens model.
void generateCameraRay(vec2 at, vec2 onLens) {
    vec2 lens = lensRadius * sampleDisc(onLens);
    path.origin = positionAt(at, 0.0) + view.right * lens.x + view.up * lens.y;
    path.direction = lensRadius > 0.0 ? normalize(positionAt(at, focalDistance) - path.origin) : rayThrough(at);
    // The ray starts at the near plane, where depth is 1.
    path.origin += path.direction * viewDistance(1.0) / dot(path.direction, view.forward);
}

#endif
