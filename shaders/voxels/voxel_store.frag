#version 460
// Takes a round's samples into a cascade's light, each averaged with its neighbours on the same surface.

#include "voxels/faces.glsl"

// There has been no round yet, and every face is black.
VARIANT(bool, UNLIT_FACES) = false;

uniform texture2D arriving, before;
uniform utexture2D surfaces;

layout(push_constant) uniform VoxelStoreConstants { float kept; };   // the share of a face's light that stays

layout(location = 0) out vec4 outLight;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), corner = texel - texel % VOXEL_SIDE;
    uvec2 words = texelFetch(surfaces, texel, 0).xy;
    FaceSurface own = unpackFace(words);
    outLight = vec4(0.0, 0.0, 0.0, own.coverage);
    if (UNLIT_FACES) return;
    vec4 sum = vec4(0.0), center = texelFetch(arriving, texel, 0), old = texelFetch(before, texel, 0);
    [[dont_unroll]] for (int k = 0; k < 9; k++) {
        ivec2 at = clamp(texel + ivec2(k % 3, k / 3) - 1, corner, corner + VOXEL_SIDE - 1);
        vec4 light = texelFetch(arriving, at, 0);
        FaceSurface other = unpackFace(texelFetch(surfaces, at, 0).xy);
        // The two sides of a wall have a crease between them, and so never meet.
        bool alike = light.a == center.a && dot(other.normal, own.normal) > 0.7 && other.unlit == own.unlit;
        if (alike) sum += vec4(light.rgb, 1.0);
    }
    vec3 radiance = own.albedo * sum.rgb / sum.a;
    outLight.rgb = own.coverage * (old.a > 0.0 ? mix(radiance, old.rgb / old.a, kept) : radiance);
}
