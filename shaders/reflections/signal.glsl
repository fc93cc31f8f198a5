// The two images of a reflection's signal, and the light that they stand for. Rays are weighted by Fresnel's term and
// by masking, and all but the last channel of each image are sums under those weights.
//
//     reflected   rgb   radiance
//                 w     its noise, as `filter/atrous.glsl` has it
//     lobe        x     the luminance of the part of that radiance which is the environment's
//                 y     what x would be with nothing in the way
//                 z     the weight
//                 w     how far behind the surface the image lies, as a fraction of the image's distance from the eye
#ifndef REFLECTION_SIGNAL_GLSL
#define REFLECTION_SIGNAL_GLSL

#include "lib/common.glsl"

// The sky's image is taken to be a thousand times as far as the surface.
const float MAX_IMAGE_FRACTION = 0.999;

// Between that fraction and the image's depth behind a surface at this `distance`.
float imageFraction(float depth, float distance) { return min(depth / (depth + distance), MAX_IMAGE_FRACTION); }
float imageDepth(float fraction, float distance) {
    return distance * fraction / (1.0 - min(fraction, MAX_IMAGE_FRACTION));
}

// As `indirectGlossy` of `gi/indirect.glsl`. Where no ray was cast, the lobe sees the `diffuse` light.
//
// The lighting pass has a sharper and cleaner image of the environment than a few rays can give, but one that nothing
// occludes. So it replaces the rays' own as the lobe comes to see the whole environment.
vec4 glossyLight(vec3 reflected, vec4 lobe, vec3 diffuse) {
    // A ray's weight is about 1.
    const float FALLBACK_WEIGHT = 0.004;
    float visibility = saturate(lobe.x / max(lobe.y, 1e-20)), replaced = square(square(visibility));
    float kept = 1.0 - replaced * saturate(lobe.x / max(luminance(reflected), 1e-20));
    vec4 traced = vec4(clampToHalf(reflected * kept / max(lobe.z, 1e-9)), replaced * visibility);
    return mix(vec4(diffuse, 0.0), traced, saturate(lobe.z / FALLBACK_WEIGHT));
}

#endif
