#version 460
// Adds the cosine-weighted means to the BRDF's table. They are taken from the table, so that the two agree exactly.

#include "lib/microfacet.glsl"

uniform texture2D table;

layout(location = 0) out vec4 outTable;

void main() {
    const int STEPS = 256;
    vec2 mean = vec2(0.0);
    float roughness = floor(gl_FragCoord.y) / (TABLE_SIZE - 1.0);
    for (int k = 0; k < STEPS; k++) {
        float cosine = (float(k) + 0.5) / STEPS;
        mean += 2.0 * cosine / STEPS * bilinear(table, tableCoordinates(cosine, roughness)).xy;
    }
    outTable = vec4(texelFetch(table, ivec2(gl_FragCoord.xy), 0).xy, mean);
}
