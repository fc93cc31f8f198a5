#version 460
// One axis of a joint bilateral filter. Tomasi and Manduchi 1998; guided as in Petschnigg et al. 2004.

#include "lib/view.glsl"

// The kernel follows the width of the surface's lobe on screen, so that mirrors stay sharp.
VARIANT(bool, GLOSSY) = false;

uniform texture2D signal, guide, gMaterial;

layout(push_constant) uniform BilateralConstants {
    ivec2 axis;
    int stride;   // pixels to a texel
    float sigmaDistance;
    float sigmaColor;
    float sigmaNormal;
    float sigmaPlane;
    float maxRoughness;
};

layout(location = 0) out vec4 outSignal;

vec3 positionOf(ivec2 texel, float distance) { return positionAt(vec2(texel * stride) + 0.5, distance); }

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), last = textureSize(signal, 0) - 1;
    vec4 center = texelFetch(signal, texel, 0), here = texelFetch(guide, texel, 0), sum = center;
    vec3 position = positionOf(texel, here.w);
    float sigma = sigmaDistance;
    if (GLOSSY) {
        // A curved surface shrinks what it reflects. Bumps would count as far too much, so curvature is capped.
        vec3 nextNormal = texelFetch(guide, min(texel + axis, last), 0).xyz;
        float curvature = min(distance(nextNormal, here.xyz) / float(stride), 0.005);
        float roughness = texelFetch(gMaterial, texel * stride, 0).r;
        float lobe = 0.5 * square(roughness) / (1.0 / view.size.y + curvature);
        sigma *= roughness < maxRoughness ? min(0.4 * lobe, WIDEST_GLOSSY_BLUR) / sqrt(float(stride)) : 0.0;
    }
    float planeScale = 1.0 / (sigmaPlane * float(stride) * pixelWidth(here.w)), total = 1.0;
    int radius = here.xyz == vec3(0.0) ? 0 : int(2.0 * sigma + 0.3);
    for (int k = 0; k < 2 * radius; k++) {
        int step = k < radius ? k - radius : k - radius + 1;
        ivec2 other = clamp(texel + axis * step, ivec2(0), last);
        vec4 value = texelFetch(signal, other, 0), there = texelFetch(guide, other, 0);
        vec3 difference = value.rgb - center.rgb, both = value.rgb + center.rgb, turn = there.xyz - here.xyz;
        float exponent = float(step * step) / square(sigma)
            + dot(difference, difference) / (square(0.5 * sigmaColor) * dot(both, both) + 1e-12)
            + dot(turn, turn) / square(sigmaNormal)
            + square(min(abs(dot(positionOf(other, there.w) - position, here.xyz)) * planeScale, 100.0));
        float weight = there.xyz == vec3(0.0) ? 0.0 : exp(-0.5 * exponent);
        sum += weight * value;
        total += weight;
    }
    outSignal = sum / total;
}
