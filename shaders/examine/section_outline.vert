#version 460
// A quad round one segment of a section's outline. Each is an instance, whose row is its two ends in pixels.

layout(push_constant) uniform SectionOutlineConstants {
    vec2 size;
    float halfWidth;   // in pixels
};

layout(location = 0) in vec4 inEnds;
layout(location = 0) flat out vec4 outEnds;
layout(location = 1) flat out float outHalfWidth;

void main() {
    // The two numbers hold a bit for each of a quad's six vertices: whether it is at the far end, and on the left.
    vec2 corner = vec2(0x16 >> gl_VertexIndex & 1, 0x34 >> gl_VertexIndex & 1);
    vec2 span = inEnds.zw - inEnds.xy, along = dot(span, span) > 1e-12 ? normalize(span) : vec2(1.0, 0.0);
    // One more pixel holds the antialiased edge.
    vec2 margin = (2.0 * corner - 1.0) * (halfWidth + 1.0);
    vec2 pixel = inEnds.xy + span * corner.x + along * margin.x + vec2(-along.y, along.x) * margin.y;
    gl_Position = vec4(2.0 * pixel / size - 1.0, 0.0, 1.0);
    outEnds = inEnds;
    outHalfWidth = halfWidth;
}
