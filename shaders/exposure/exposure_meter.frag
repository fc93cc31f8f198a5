#version 460
// Turns the histogram into stops of exposure, and moves toward that from the last frame's.

#include "lib/tables.glsl"
#include "lib/view.glsl"

VARIANT(bool, HISTORY) = false;

WORD_TABLE(histogram);
uniform texture2D pastExposure;

layout(push_constant) uniform MeterConstants { float adaptation; };   // the new value's blend weight

// The stops, the fraction of the surfaces in view that stay black, and the stops that it is adapting toward. One copy
// is history, and the host reads the other.
layout(location = 0) out vec4 outHistory;
layout(location = 1) out vec4 outReading;

// The darkest and the brightest pixels are left out: crevices, and lamps, windows and highlights.
const float LOW_PERCENTILE = 0.35, HIGH_PERCENTILE = 0.92;
// The key value, middle grey, that the rest is exposed to. Reinhard et al. 2002, "Photographic Tone Reproduction for
// Digital Images".
const float KEY = 0.18;
// A picture within this many stops of the key is left as authored, and one twice as far off is fully corrected. A white
// room, or one with baked light, is meant to be well above grey.
const float DARK_DEAD_ZONE = 0.75, BRIGHT_DEAD_ZONE = 2.0;
// A scene that needs more stops than this is taken to be dark on purpose.
const float MAX_STOPS = 16.0;
// When this fraction of the picture is open sky, the exposure is right for the sky, and a dark subject just has a dark
// albedo.
const float SOME_SKY = 0.1, OPEN_SKY = 0.3;

// What is darker than this after exposure is shown as black.
const float BLACK_LEVEL = 0.015;

float stopOf(int bin) { return DARKEST_STOP + (float(bin) + 0.5) / BINS_PER_STOP; }

float meteredStops(float total) {
    float below = 0.0, sum = 0.0;
    if (total == 0.0) return 0.0;
    vec2 kept = total * vec2(LOW_PERCENTILE, HIGH_PERCENTILE);
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        float above = below + float(tableWord(histogram, bin));
        sum += max(min(above, kept.y) - max(below, kept.x), 0.0) * stopOf(bin);
        below = above;
    }
    // exposure = key / exp2(mean log2 luminance), in stops.
    float stops = min(log2(KEY * view.preExposure) - sum / (kept.y - kept.x), MAX_STOPS);
    float sky = smoothstep(SOME_SKY, OPEN_SKY, float(tableWord(histogram, OPEN_SKY_WORD)) / square(METERED_SIDE));
    // Under that sky, a subject is only darkened if lights of its own blow it out.
    const float BLOWN_OUT = -3.0;
    float outdoors = stops * smoothstep(-BLOWN_OUT, -BLOWN_OUT + 2.0, -stops);
    float deadZone = stops > 0.0 ? DARK_DEAD_ZONE : BRIGHT_DEAD_ZONE;
    return mix(stops * smoothstep(deadZone, 2.0 * deadZone, abs(stops)), outdoors, sky);
}

void main() {
    float lit = 0.0, unlit = float(tableWord(histogram, UNLIT_WORD));
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) lit += float(tableWord(histogram, bin));
    float stops = meteredStops(lit);
    float black = unlit;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        if (stopOf(bin) + stops < log2(BLACK_LEVEL * view.preExposure)) black += float(tableWord(histogram, bin));
    }
    float adapted = HISTORY ? mix(texelFetch(pastExposure, ivec2(0), 0).r, stops, adaptation) : stops;
    outHistory = outReading = vec4(adapted, black / max(lit + unlit, 1.0), stops, 0.0);
}
