// Every filter of a shadow map, for suns and for lamps.
//
// Receiver-plane depth bias (Isidoro 2006, "Shadow Mapping: GPU-based Tips and Techniques"): each texel is compared
// with the receiver's own plane at that texel's centre. So a flat surface never shadows itself, at any angle, and the
// only bias is a normal offset of under a texel, for curved ones.
#ifndef SHADOW_FILTERS_GLSL
#define SHADOW_FILTERS_GLSL

#include "lib/sampling.glsl"
#include "shadow/creases.glsl"

VARIANT(bool, TINTED_SHADOWS) = false;

uniform texture2DArray sunMoments, lampMoments, sunTints, lampTints;

// 1 for each texel of `gatherDepths` that does not block: a blocker is above the plane, and nearer than the point.
vec4 compareDepths(Receiver r, Tap tap, vec2 corner, vec4 depths) {
    vec2 slope = tap.plane.xy / mapSize(r);
    vec4 plane = dot(slope, corner) + tap.plane.z
        + slope.x * vec4(-0.5, 0.5, -0.5, 0.5) + slope.y * vec4(-0.5, -0.5, 0.5, 0.5);
    return step(depths, max(plane, tap.depth) * (1.0 + 4e-6));
}

float filterGather(Receiver r, Tap tap, vec2 corner, vec2 x, vec2 y) {
    return dot(compareDepths(r, tap, corner, gatherDepths(r, tap, corner)), x.xyxy * y.xxyy);
}

float hardShadow(Receiver r, Tap tap, Footprint around) {
    vec2 f = step(0.5, around.fraction);
    vec4 weights = vec2(1.0 - f.x, f.x).xyxy * vec2(1.0 - f.y, f.y).xxyy;
    return dot(compareDepths(r, tap, around.corner, innerQuad(around)), weights);
}

// Percentage-closer filtering (Reeves et al. 1987) under a cubic B-spline.
float pcfShadow(Receiver r, Tap tap, Footprint around) {
    vec2 f = around.fraction, g = 1.0 - f;
    vec2 w0 = g * g * g / 6.0, w3 = f * f * f / 6.0, w1 = 2.0 / 3.0 - f * f + 3.0 * w3, w2 = 1.0 - w0 - w1 - w3;
    float visibility = 0.0;
    [[unroll]] for (int k = 0; k < 4; k++) {
        vec2 x = (k & 1) == 0 ? vec2(w0.x, w1.x) : vec2(w2.x, w3.x), y = k < 2 ? vec2(w0.y, w1.y) : vec2(w2.y, w3.y);
        visibility += dot(compareDepths(r, tap, quadCorner(around, k), around.quads[k]), x.xyxy * y.xxyy);
    }
    return visibility;
}

// Percentage-closer soft shadows, Fernando 2005. Widths are in multiples of `r.lightDisc`.
float pcssShadow(Receiver r, float noise) {
    vec2 texel = r.texelSize / max(vec2(length(r.lightDisc[0]), length(r.lightDisc[1])), 1e-12);
    float minWidth = min(texel.x, texel.y), widths = 0.0, blockers = 0.0, visibility = 0.0;
    vec2 rotation = onCircle(noise);
    int searchTaps = (3 * shadow.samples + 3) / 4;
    for (int k = 0; k < searchTaps; k++) {
        // The blocker search's taps crowd toward the middle, where a near or thin blocker must not be missed.
        float searchRadius = max(r.maxPenumbra, 2.0 * minWidth) * (float(k) + noise * min(float(k), 1.0))
            / float(searchTaps);
        rotation = GOLDEN_ROTATION * rotation;
        Tap tap = tapAt(r, r.lightDisc * rotation * searchRadius);
        vec2 corner = nearestCorner(r, tap).xy;
        vec4 depths = gatherDepths(r, tap, corner), blocks = 1.0 - compareDepths(r, tap, corner, depths);
        // The penumbra's width, (d_receiver - d_blocker) / d_blocker. A sun's needs no division.
        vec4 width = min(r.sun ? (tap.depth - depths) / r.toDepth.x : depths / tap.depth - 1.0, r.maxPenumbra);
        // Only what lies between the point and the light's disc can block.
        blocks *= step(searchRadius, width * 1.25 + 2.0 * minWidth);
        widths += dot(width, blocks);
        blockers += dot(blocks, vec4(1.0));
    }
    int count = blockers > 0.0 ? shadow.samples : 0;
    vec2 radii = max(vec2(widths / max(blockers, 1.0)), texel);
    for (int k = 0; k < count; k++) {
        rotation = GOLDEN_ROTATION * rotation;
        Tap tap = tapAt(r, r.lightDisc * (rotation * radii) * sqrt((float(k) + 0.5) / float(count)));
        vec4 c = nearestCorner(r, tap);
        visibility += filterGather(r, tap, c.xy, vec2(1.0 - c.z, c.z), vec2(1.0 - c.w, c.w));
    }
    return count > 0 ? visibility / float(count) : 1.0;
}

// Chebyshev's bound, σ² / (σ² + (z - μ)²). Donnelly and Lauritzen 2006, "Variance Shadow Maps".
float varianceShadow(vec2 m, float z) {
    float variance = max(m.y - m.x * m.x, 2e-7);
    return variance / (variance + square(max(z - m.x, 0.0)));
}

// The Hamburger reconstruction. Peters and Klein 2015, "Moment Shadow Mapping", algorithm 3.
float momentShadow(vec4 m, float z) {
    m = mix(m, vec4(0.0, 0.375, 0.0, 0.375), 2e-6);
    // Solves the Hankel system of the moments for (1, z, z²), by its LDL factors.
    float d1 = max(m.y - m.x * m.x, 1e-9), l21 = (m.z - m.x * m.y) / d1;
    float d2 = max(m.w - m.y * m.y - l21 * l21 * d1, 1e-9);
    float c2 = (z * z - m.y - l21 * (z - m.x)) / d2, c1 = (z - m.x) / d1 - l21 * c2, c0 = 1.0 - c1 * m.x - c2 * m.y;
    c2 = signOf(c2) * max(abs(c2), 1e-12);
    float middle = -0.5 * c1 / c2, halfSpan = sqrt(max(middle * middle - c0 / c2, 0.0));
    float low = middle - halfSpan, high = middle + halfSpan;
    if (z <= low) return 1.0;
    if (z <= high) return saturate(1.0 - (z * high - m.x * (z + high) + m.y) / ((high - low) * (z - low)));
    return saturate((low * high - m.x * (low + high) + m.y) / ((z - low) * (z - high)));
}

vec3 filterShadow(Receiver r, uint method, float noise) {
    // Moments are blurred over several texels, and have no plane to compare with.
    vec3 lift = r.normal * r.texelSize * shadow.normalOffset
        * (method == SHADOWS_VSM || method == SHADOWS_MSM ? 2.0 : 0.6);
    // A face that is edge-on to the light, or turned from it, has no usable plane.
    vec3 toLight = r.sun ? vec3(0, 0, -1) : -normalize(r.position);
    r.normal += toLight * max(0.01 - dot(r.normal, toLight), 0.0);
    Receiver onSurface = r;
    r.position += lift;
    Tap tap = tapAt(r, vec3(0.0));
    Footprint around = footprintAround(r, tap);
    float depth = r.sun ? 1.0 - tap.depth : length(r.position) * r.inverseFar, visibility;
    if (method == SHADOWS_VSM || method == SHADOWS_MSM) {
        vec4 moments = r.sun ? textureLod(sampler2DArray(sunMoments, linearSampler), tap.uvLayer, 0.0)
            : textureLod(sampler2DArray(lampMoments, linearSampler), tap.uvLayer, 0.0);
        float z = 2.0 * depth - 1.0 - 2e-4;
        // Cutting off the bound's tail hides most of the light that bleeds between overlapping casters.
        visibility = method == SHADOWS_VSM ? saturate((varianceShadow(moments.xy, z) - 0.25) / 0.75)
            : saturate((momentShadow(moments, z) - 0.08) / 0.92);
    } else {
        visibility = method == SHADOWS_HARD ? hardShadow(r, tap, around)
            : method == SHADOWS_PCF ? pcfShadow(r, tap, around) : pcssShadow(r, noise);
    }
    if (isBehindCrease(onSurface, tap, around)) visibility = 0.0;
    if (!TINTED_SHADOWS) return vec3(visibility);
    // The transmittance of translucent casters, and in alpha the nearness of the nearest.
    vec4 tint = r.sun ? textureLod(sampler2DArray(sunTints, linearSampler), tap.uvLayer, 0.0)
        : textureLod(sampler2DArray(lampTints, linearSampler), tap.uvLayer, 0.0);
    vec4 nearness = r.sun ? textureGather(sampler2DArray(sunTints, nearestSampler), tap.uvLayer, 3)
        : textureGather(sampler2DArray(lampTints, nearestSampler), tap.uvLayer, 3);
    float bias = r.texelSize * (r.sun ? -r.toDepth.x : r.inverseFar) / max(dot(r.normal, toLight), 0.2) + 1e-4;
    return visibility * (max(maxOf(nearness.xyz), nearness.w) > 1.0 - depth + bias ? tint.rgb : vec3(1.0));
}

#endif
