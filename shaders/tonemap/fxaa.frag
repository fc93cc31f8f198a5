#version 460
// Fast approximate anti-aliasing, by the method of Lottes 2009, "FXAA": find an edge, walk to its ends, and blend
// across it by where this pixel lies along it.

#include "lib/common.glsl"

uniform texture2D source;

layout(location = 0) out vec4 outColor;

const float FAINTEST = 0.04, RELATIVE = 0.125, SUBPIXEL = 0.5;
const int STEPS = 7;

float lumaOf(vec4 color) { return dot(color, vec4(0.299, 0.587, 0.114, 0.25)); }

float lumaNear(int x, int y) {
    ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(source, 0) - 1);
    return lumaOf(texelFetch(source, pixel, 0));
}

void main() {
    vec2 texel = 1.0 / vec2(textureSize(source, 0));
    float m = lumaNear(0, 0), n = lumaNear(0, -1), s = lumaNear(0, 1), w = lumaNear(-1, 0), e = lumaNear(1, 0);
    float nw = lumaNear(-1, -1), ne = lumaNear(1, -1), sw = lumaNear(-1, 1), se = lumaNear(1, 1);
    float brightest = max(max(m, n), maxOf(vec3(s, w, e))), range = brightest - min(min(m, n), minOf(vec3(s, w, e)));
    bool edge = range > max(FAINTEST, RELATIVE * (brightest - 0.25));

    bool level = abs(nw + sw - 2.0 * w) + 2.0 * abs(n + s - 2.0 * m) + abs(ne + se - 2.0 * e)
        >= abs(nw + ne - 2.0 * n) + 2.0 * abs(w + e - 2.0 * m) + abs(sw + se - 2.0 * s);
    vec2 sides = (level ? vec2(n, s) : vec2(w, e)) - m, along = level ? vec2(1, 0) : vec2(0, 1);
    bool first = abs(sides.x) >= abs(sides.y);
    float gradient = first ? sides.x : sides.y;
    vec2 across = along.yx * (first ? -1.0 : 1.0), onEdge = gl_FragCoord.xy + 0.5 * across;

    // How far the edge runs each way, and how the luma on it differs there.
    vec2 reach = vec2(0.0), change = vec2(0.0);
    bvec2 open = bvec2(edge);
    for (int k = 0; k < STEPS && any(open); k++) {
        reach += vec2(open) * (k < 2 ? 1.0 : 0.5 * float(k * k - 2 * k + 3));
        vec2 luma = vec2(lumaOf(bilinear(source, (onEdge - along * reach.x) * texel)),
            lumaOf(bilinear(source, (onEdge + along * reach.y) * texel)));
        change = luma - (m + 0.5 * gradient);
        open = lessThan(abs(change), vec2(0.25 * abs(gradient)));
    }
    bool endsOurWay = (reach.x < reach.y ? change.x : change.y) * gradient > 0.0;
    float shift = endsOurWay ? 0.5 - min(reach.x, reach.y) / max(reach.x + reach.y, 1.0) : 0.0;
    float lone = smoothstep(0.0, 1.0, abs((2.0 * (n + s + w + e) + nw + ne + sw + se) / 12.0 - m) / max(range, 1e-6));
    outColor = bilinear(source, (gl_FragCoord.xy + across * float(edge) * max(shift, SUBPIXEL * lone * lone)) * texel);
}
