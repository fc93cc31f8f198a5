#version 460
// Turns the histogram into stops of exposure, and moves toward that from the last frame's.

#include "lib/tables.glsl"
#include "lib/view.glsl"

VARIANT(bool, HISTORY) = false;

WORD_TABLE(histogram);
uniform texture2D pastExposure;

layout(push_constant) uniform MeterConstants { float adaptation; };   // the share of the way that this frame goes

// The stops, and the share of the surfaces in view that stay black. One copy is kept, and the host gets the other.
layout(location = 0) out vec4 outKept;
layout(location = 1) out vec4 outReading;

// The darkest and the brightest pixels are left out: crevices, and lamps, windows and highlights.
const float FIRST_SHARE = 0.35, LAST_SHARE = 0.92;
// What the rest is brought to: middle grey.
const float KEY = 0.18;
// Within this many stops of that a picture is taken to be as its maker meant it, and twice as far out it is not.
// A white room, or one with baked light, is meant to be well above grey.
const float DARK_LEEWAY = 0.75, BRIGHT_LEEWAY = 2.0;
// A scene that is darker than this many stops can bring up is taken to be dark on purpose.
const float MOST_STOPS = 16.0;
// With this share of the picture open sky, the light is that of the sky, and a dark subject is only dark in colour.
const float SOME_SKY = 0.1, OPEN_SKY = 0.3;

// What is darker than this after exposure is shown as black.
const float SHOWN_BLACK = 0.015;

float stopOf(int bin) { return DARKEST_STOP + (float(bin) + 0.5) / BINS_A_STOP; }

float metered(float total) {
    float below = 0.0, sum = 0.0;
    if (total == 0.0) return 0.0;
    vec2 kept = total * vec2(FIRST_SHARE, LAST_SHARE);
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        float above = below + float(tableWord(histogram, bin));
        sum += max(min(above, kept.y) - max(below, kept.x), 0.0) * stopOf(bin);
        below = above;
    }
    float stops = min(log2(KEY * view.lightScale) - sum / (kept.y - kept.x), MOST_STOPS);
    float sky = smoothstep(SOME_SKY, OPEN_SKY, float(tableWord(histogram, OPEN_SKY_WORD)) / square(METERED_SIDE));
    // Under that sky, a subject is only darkened if lights of its own blow it out.
    const float BLOWN_OUT = -3.0;
    float outdoors = stops * smoothstep(-BLOWN_OUT, -BLOWN_OUT + 2.0, -stops);
    float leeway = stops > 0.0 ? DARK_LEEWAY : BRIGHT_LEEWAY;
    return mix(stops * smoothstep(leeway, 2.0 * leeway, abs(stops)), outdoors, sky);
}

void main() {
    float lit = 0.0, unlit = float(tableWord(histogram, UNLIT_WORD));
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) lit += float(tableWord(histogram, bin));
    float stops = metered(lit);
    float black = unlit;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        if (stopOf(bin) + stops < log2(SHOWN_BLACK * view.lightScale)) black += float(tableWord(histogram, bin));
    }
    if (HISTORY) stops = mix(texelFetch(pastExposure, ivec2(0), 0).r, stops, adaptation);
    outKept = outReading = vec4(stops, black / max(lit + unlit, 1.0), 0.0, 0.0);
}
