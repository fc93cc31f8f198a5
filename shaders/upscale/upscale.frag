#version 460
// Moves the last large picture to where things are now, and mends it with this frame's samples. Each counts most for
// the large pixel that it fell in. Karis 2014, "High Quality Temporal Supersampling"; Yang et al. 2020, "A Survey of
// Temporal Antialiasing Techniques", section 5.

#include "lib/common.glsl"
#include "upscale/shift.glsl"

uniform texture2D current, lows, highs, shifts, history;

layout(push_constant) uniform UpscaleConstants {
    vec2 jitter;      // in small pixels
    vec2 toSmall;
    float hasHistory;
};

layout(location = 0) out vec4 outColor;

// The weight of a sample at a pixel's very centre, and how many large pixels away it has none.
const float DIRECT_WEIGHT = 0.45, REACH = 1.1;
// Some of the small picture is always taken, so that what has changed within its neighbours' range fades too.
const float LEAST_WEIGHT = 0.02;
// History that was outside that range by this much is of something else.
const float FOREIGN = 0.25;

vec4 pastTexel(ivec2 texel) { return texelFetch(history, clamp(texel, ivec2(0), textureSize(history, 0) - 1), 0); }

// Bilinear, less the blur that it adds, which is f (1 - f) / 2 times the curvature along each axis. That is close to
// Catmull-Rom, from half as many texels.
vec4 sharpHistory(vec2 place) {
    ivec2 near = ivec2(place);
    vec2 offset = fract(place) - 0.5, f = abs(offset), blur = 0.5 * f * (1.0 - f);
    ivec2 side = ivec2(signOf(offset.x), signOf(offset.y)), x = ivec2(side.x, 0), y = ivec2(0, side.y);
    vec4 own = pastTexel(near), across = pastTexel(near + x), down = pastTexel(near + y);
    return mix(mix(own, across, f.x), mix(down, pastTexel(near + side), f.x), f.y)
        - blur.x * (across + pastTexel(near - x) - 2.0 * own) - blur.y * (down + pastTexel(near - y) - 2.0 * own);
}

void main() {
    vec2 size = vec2(textureSize(current, 0)), place = gl_FragCoord.xy * toSmall + jitter;
    ivec2 nearest = ivec2(clamp(place, vec2(0.0), size - 1.0));
    vec4 smoothed = bilinear(current, place / size);

    vec2 before = gl_FragCoord.xy + unpackShift(texelFetch(shifts, nearest, 0)) / toSmall;
    vec4 past = sharpHistory(before), kept = clamp(past, texelFetch(lows, nearest, 0), texelFetch(highs, nearest, 0));
    bool wasSeen = hasHistory > 0.0 && before == clamp(before, vec2(0.0), size / toSmall);
    kept = mix(kept, smoothed, wasSeen ? saturate(LEAST_WEIGHT + maxOf(abs(past - kept).rgb) / FOREIGN) : 1.0);

    vec2 away = (place - vec2(nearest) - 0.5) / (toSmall * REACH);
    outColor = mix(kept, texelFetch(current, nearest, 0), DIRECT_WEIGHT * square(saturate(1.0 - dot(away, away))));
}
