#version 460
// One step of an à-trous filter over the grid. A difference in light counts as an edge where noise cannot explain it,
// and a texel that is already clean is left alone.

#include "gi/grid.glsl"

uniform texture2D geometry, light, gradient, glossy, lamps, shadowed;

layout(push_constant) uniform GiFilterConstants { int spacing; };

// With the standard deviation of its brightest channel.
layout(location = 0) out vec4 outLight;
layout(location = 1) out vec4 outGradient;
layout(location = 2) out vec4 outGlossy;
layout(location = 3) out vec4 outLamps;
layout(location = 4) out vec4 outShadowed;

const float SIGMAS = 4.0;
// Noise under this share of the light cannot be seen.
const float CLEAN = 0.015;
// Lamps' shadows are sharper than bounced light, and are blurred only by the steps up to this spacing.
const int WIDEST_SHADOW_SPACING = 2;

// The first step is given the root mean square of one ray, and makes the deviation of the mean from it.
vec4 lightAt(ivec2 texel, float frames) {
    vec4 stored = texelFetch(light, texel, 0);
    float rays = max(frames, 1.0) * float(grid.rays);
    float variance = max(square(stored.w) - square(maxOf(stored.rgb)) * (1.0 - 1.0 / rays), 0.0);
    return vec4(stored.rgb, spacing == 1 ? sqrt(variance / rays) : stored.w);
}

ivec2 ringStep(int k) {
    int place = k + int(k >= 4);
    return ivec2(place % 3, place / 3) - 1;
}

// A face that is thinner than the grid is met by a texel only here and there, and would be dashed with its own light.
// So a texel with hardly more than a line of like neighbours takes that of whatever is beside it, as the rest does.
float thinness(ivec2 texel, vec3 position, vec3 normal, float distance) {
    // A line gives two like neighbours, and the corner of a wide face three.
    const float IN_A_LINE = 2.0, AT_A_CORNER = 3.0;
    float like = 0.0;
    for (int k = 0; k < 8; k++) {
        ivec2 other = withinGrid(texel + ringStep(k));
        like += likeness(position, normal, distance, other, texelFetch(geometry, other, 0), float(grid.stride));
    }
    return 1.0 - smoothstep(IN_A_LINE, AT_A_CORNER, like);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 here = texelFetch(geometry, texel, 0), own = lightAt(texel, here.w);
    vec3 position = positionOf(texel, here), normal = fromOctahedron(here.xy);
    outLight = vec4(own.rgb, square(own.w));
    outGradient = texelFetch(gradient, texel, 0);
    outGlossy = GLOSSY_RAYS ? texelFetch(glossy, texel, 0) : vec4(0.0);
    outLamps = GLOSSY_RAYS || RAY_SHADOWS ? texelFetch(lamps, texel, 0) : vec4(0.0);
    outShadowed = RAY_SHADOWS ? texelFetch(shadowed, texel, 0) : vec4(0.0);
    float pixels = float(spacing * grid.stride);
    // A lobe is about half its alpha wide on screen, in heights of the view.
    float inLobe = saturate(0.25 * square(outLamps.w) * view.size.y / pixels);
    float thin = spacing == 1 && grid.stride > 1 ? thinness(texel, position, normal, here.z) : 0.0;
    vec3 totals = vec3(1.0);
    for (int k = 0; k < (here.w > 0.0 ? 8 : 0); k++) {
        ivec2 step = ringStep(k), other = withinGrid(texel + spacing * step);
        vec4 there = texelFetch(geometry, other, 0), theirs = lightAt(other, there.w);
        float near = other == texel + spacing * step ? step.x * step.y == 0 ? 0.7 : 0.49 : 0.0;
        near *= mix(likeness(position, normal, here.z, other, there, pixels),
            closeness(position, here.z, other, there, pixels), thin);
        // A texel that has not yet met a rare bright ray knows nothing of its noise, so the first step trusts none.
        float noise = length(vec2(own.w, theirs.w)) + 1e-9, level = maxOf(own.rgb + theirs.rgb) + 1e-9;
        float alike = exp(-min(square(maxOf(abs(theirs.rgb - own.rgb)) / (SIGMAS * noise)), 30.0));
        float weight = near * (spacing == 1 ? 1.0 : alike) * saturate(square(noise / (CLEAN * level)));
        outLight += vec4(weight * theirs.rgb, square(weight * theirs.w));
        outGradient += weight * texelFetch(gradient, other, 0);
        float shadowWeight = spacing <= WIDEST_SHADOW_SPACING ? near : 0.0;
        if (GLOSSY_RAYS) outGlossy += near * inLobe * texelFetch(glossy, other, 0);
        if (RAY_SHADOWS) outLamps.rgb += shadowWeight * texelFetch(lamps, other, 0).rgb;
        if (RAY_SHADOWS) outShadowed += shadowWeight * texelFetch(shadowed, other, 0);
        totals += vec3(weight, near * inLobe, shadowWeight);
    }
    outLight = vec4(outLight.rgb, sqrt(outLight.w)) / totals.x;
    outGradient /= totals.x;
    outGlossy /= totals.y;
    outLamps.rgb /= totals.z;
    outShadowed /= totals.z;
}
