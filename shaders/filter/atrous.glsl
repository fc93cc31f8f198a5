// One iteration of the edge-avoiding à-trous wavelet filter, with a 3x3 kernel. Dammertz et al. 2010, "Edge-Avoiding
// À-Trous Wavelet Transform for fast Global Illumination Filtering"; steered by variance as in SVGF.
#ifndef FILTER_ATROUS_GLSL
#define FILTER_ATROUS_GLSL

#include "filter/geometry.glsl"

// The includer adds its signals at `texel` to its sums. `weight` is the kernel's times the geometry's.
void addTap(ivec2 texel, GeometrySample tap, float weight);

// The kernel is the outer product of the binomial (½, 1, ½). No other removes all of the finest pattern, which the
// later iterations cannot see, and would leave as a grid.
const float SIDE_WEIGHT = 0.5;

struct Kernel {
    int stepSize;        // texels between taps, which doubles with each iteration
    EdgeStopping edges;
    float thinness;      // how far `proximityWeight` replaces `geometryWeight`
};

// 1 on a face that is thinner than this many texels. Texels land on it only here and there, so its own light would show
// as dashes. Such a texel is filtered with whatever is beside it, which also lights the rest of the face.
float thinness(Grid grid, ivec2 texel, GeometrySample center, int stepSize, EdgeStopping edges) {
    // A texel on a line has two neighbours on its surface, and one at the corner of a wide face has three.
    const float ON_A_LINE = 2.0, AT_A_CORNER = 3.0;
    float neighbors = 0.0;
    for (int k = 0; k < 8; k++) {
        GeometrySample tap = geometryAt(grid, clampToGrid(grid, texel + stepSize * neighborOffset(k)));
        neighbors += geometryWeight(center, tap, float(stepSize * grid.stride), edges);
    }
    return 1.0 - smoothstep(ON_A_LINE, AT_A_CORNER, neighbors);
}

// Calls `addTap` for the eight taps around `texel`, unless that is background.
void atrous(Grid grid, ivec2 texel, GeometrySample center, Kernel kernel) {
    float pixels = float(kernel.stepSize * grid.stride);
    for (int k = 0; k < (center.historyLength > 0.0 ? 8 : 0); k++) {
        ivec2 offset = neighborOffset(k), wanted = texel + kernel.stepSize * offset, at = clampToGrid(grid, wanted);
        GeometrySample tap = geometryAt(grid, at);
        float weight = geometryWeight(center, tap, pixels, kernel.edges);
        if (kernel.thinness > 0.0) weight = mix(weight, proximityWeight(center, tap, pixels), kernel.thinness);
        float kernelWeight = offset.x * offset.y == 0 ? SIDE_WEIGHT : square(SIDE_WEIGHT);
        addTap(at, tap, at == wanted ? kernelWeight * weight : 0.0);
    }
}

// A noisy signal has its colour in rgb and its standard deviation in w. This is the deviation of the difference of two.
// SVGF takes only the centre's, but then a dark texel that has not yet met a rare bright path would reject its light.
float differenceDeviation(vec4 center, vec4 tap) { return length(vec2(center.w, tap.w)); }

// Makes such a signal of the mean of so many `rays`, which has the root mean square of one ray's brightest channel in
// w.
vec4 withDeviationOfMean(vec4 mean, float rays) {
    rays = max(rays, 1.0);
    return vec4(mean.rgb, sqrt(max(square(mean.w) - square(maxOf(mean.rgb)) * (1.0 - 1.0 / rays), 0.0) / rays));
}

// How many pixels a GGX lobe blurs an image by, which lies `depth` behind a surface at this view `distance`. Half of
// the lobe's rays are within 2α of its middle. A filter adds to that blur, so it gets a third as much.
float lobeRadius(float alpha, float depth, float distance) {
    return 0.7 * alpha * depth / pixelWidth(distance + depth);
}

// SVGF's w_l = exp(-|l - l'| / (σ_l √Var + ε)), whose denominator is `tolerance`; or a Gaussian of the same ratio.
// A difference counts as an edge where noise cannot explain it, so the filter does less as an image converges.
float luminanceWeight(float difference, float tolerance, bool gaussian) {
    float ratio = difference / tolerance;
    return exp(-min(gaussian ? square(ratio) : ratio, MAX_EXPONENT));
}

// The weighted mean of a noisy signal, Σ w c / Σ w, and the variance of that mean, Σ w² Var / (Σ w)².
struct WeightedSum {
    vec3 color;
    float variance, weight;
};

WeightedSum beginSum(vec4 center) { return WeightedSum(center.rgb, square(center.w), 1.0); }

void addToSum(inout WeightedSum sum, vec4 tap, float weight) {
    sum = WeightedSum(sum.color + weight * tap.rgb, sum.variance + square(weight * tap.w), sum.weight + weight);
}

vec4 resolveSum(WeightedSum sum) { return vec4(sum.color, sqrt(sum.variance)) / sum.weight; }

#endif
