#version 460
// A segment with round ends, in a darker blue than the caps. It is in sRGB, and premultiplied.

layout(location = 0) flat in vec4 inEnds;
layout(location = 1) flat in float inHalfWidth;
layout(location = 0) out vec4 outColor;

void main() {
    vec2 span = inEnds.zw - inEnds.xy, offset = gl_FragCoord.xy - inEnds.xy;
    vec2 nearest = span * clamp(dot(offset, span) / max(dot(span, span), 1e-12), 0.0, 1.0);
    outColor = vec4(0.08, 0.18, 0.55, 1.0) * clamp(inHalfWidth + 0.5 - distance(offset, nearest), 0.0, 1.0);
}
