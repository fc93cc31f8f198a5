#version 460
// One step of an à-trous joint bilateral filter (Dammertz et al. 2010). A difference in light counts as an edge where
// noise cannot explain it, so the filter does less as an image converges.

#include "denoise/denoise.glsl"

layout(push_constant) uniform AtrousConstants { int stride; };

// A difference in any channel counts, and not only one in luminance.
VARIANT(bool, COLOR_EDGES) = false;

const float SIGMAS = 3.0;

struct Sum {
    vec3 light;
    float variance, weight;
};

void add(inout Sum sum, vec4 center, vec4 other, float weight) {
    // Both pixels' noise counts, or dark ones that have not yet met a rare bright path would refuse its light.
    float noise = SIGMAS * length(vec2(center.w, other.w)) + 1e-6;
    vec3 difference = other.rgb - center.rgb;
    weight *= exp(-min((COLOR_EDGES ? maxOf(abs(difference)) : abs(luminance(difference))) / noise, 50.0));
    sum = Sum(sum.light + weight * other.rgb, sum.variance + square(weight * other.w), sum.weight + weight);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Center center = centerOf(pixel);
    vec4 d = texelFetch(diffuse, pixel, 0), s = texelFetch(specular, pixel, 0);
    Sum diffuseSum = Sum(d.rgb, d.w * d.w, 1.0), specularSum = Sum(s.rgb, s.w * s.w, 1.0);
    for (int k = 0; k < (center.count > 0.0 ? 8 : 0); k++) {
        int ring = k + int(k >= 4);
        ivec2 step = ivec2(ring % 3, ring / 3) - 1, other = pixel + stride * step;
        float weight = (step.x * step.y == 0 ? 0.6 : 0.36) * likeness(center, other, float(stride));
        add(diffuseSum, d, texelFetch(diffuse, clamped(other), 0), weight);
        add(specularSum, s, texelFetch(specular, clamped(other), 0), weight);
    }
    outDiffuse = vec4(diffuseSum.light, sqrt(diffuseSum.variance)) / diffuseSum.weight;
    outSpecular = vec4(specularSum.light, sqrt(specularSum.variance)) / specularSum.weight;
}
