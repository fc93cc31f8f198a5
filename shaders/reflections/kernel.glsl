// What the kernels that cast reflection rays share: the list of texels, the sampling of their lobes, and the images of
// `signal.glsl`. The includer adds one ray to `reflected` and `lobe`, and returns how far it went:
//     float traceReflection(LobeSample ray);
#ifndef REFLECTION_KERNEL_GLSL
#define REFLECTION_KERNEL_GLSL

#include "gi/sequence.glsl"
#include "lib/bsdf_sampling.glsl"
#include "lib/tables.glsl"
#include "reflections/lobe.glsl"
#include "reflections/signal.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

WORD_TABLE(listedTexels);
UINT_TABLE(texelCounts);
// Here `reflected.w` is the root mean square of one ray's brightest channel.
layout(rgba16f) writeonly uniform image2D newReflected;
layout(rgba16f) writeonly uniform image2D newLobe;

layout(push_constant) uniform ReflectionConstants {
    uint seed;
    uint roundIndex;
    ivec2 visitGrid;   // the size of the grid of indirect light
    int visitStride;   // how many of these texels lie along one of that grid's
};

// A GGX lobe.
struct Lobe {
    vec3 origin;       // offset from the surface
    vec3 faceNormal;
    mat3 frame;
    vec3 wo;
    float roughness;
    float f0;          // grey, since the lighting pass applies the colour
};

struct LobeSample {
    ivec2 texel;
    int index;         // among the texel's rays of this round
    vec3 direction;
    float pdf;
    float weight;
};

Lobe surfaceLobe;
vec3 reflected, lobe;

float traceReflection(LobeSample ray);

vec3 randomFor(LobeSample ray, int use) {
    return sampleSequence(texelSeed(ray.texel, seed), roundIndex * uint(lobeGrid.rays) + uint(ray.index), use);
}

// Gives a ray its direction; the PDF of visible normals there; and the weight f cos θ / pdf = F G₂ / G₁, over the
// Fresnel term of the mirror direction. Heitz 2018, "Sampling the GGX Distribution of Visible Normals".
LobeSample toward(LobeSample ray, vec3 direction) {
    vec3 wo = surfaceLobe.wo, wi = direction * surfaceLobe.frame, h = normalizeOr(wo + wi, vec3(0, 0, 1));
    vec2 alpha = vec2(alphaOf(surfaceLobe.roughness));
    float masking = 2.0 * V_Smith(wo, wi, alpha) * max(wi.z, 0.0) * (wo.z + stretchedLength(wo, alpha));
    vec2 fresnel = mix(vec2(surfaceLobe.f0), vec2(1.0), vec2(schlickWeight(dot(wo, h)), schlickWeight(wo.z)));
    return LobeSample(ray.texel, ray.index, direction, reflectionPdf(wo, wi, alpha), masking * fresnel.x / fresnel.y);
}

// Adds the environment's `radiance`, of which this much gets through. What glass tints is counted as the scene's light.
void addEnvironmentLight(vec3 radiance, vec3 transmittance) {
    reflected += radiance * transmittance;
    lobe.xy += luminance(radiance) * vec2(minOf(transmittance), 1.0);
}

Lobe lobeAt(ivec2 pixel) {
    // Dark and coloured metals reflect about this much.
    const float TYPICAL_METAL_F0 = 0.6;
    Surface s = decodeThinGBuffer(pixel, vec3(1.0));
    vec3 viewDir = viewDirection(s.position);
    mat3 frame = samplingFrame(clampNormalToView(s.normal, viewDir));
    return Lobe(s.position + s.geometricNormal * reconstructionError(pixel), s.geometricNormal, frame, viewDir * frame,
        roughnessAndMetallic(pixel).x, mix(DEFAULT_F0, TYPICAL_METAL_F0, s.metallic));
}

void main() {
    int index = int(gl_GlobalInvocationID.x + gl_WorkGroupID.y * GROUPS_PER_ROW * PATHS_PER_TILE);
    if (index >= int(tableRow(texelCounts, 0).w)) return;
    int packedTexel = int(tableWord(listedTexels, index));
    ivec2 texel = ivec2(packedTexel & 0xffff, packedTexel >> 16), pixel = pixelOf(reflectionGrid(), texel);
    surfaceLobe = lobeAt(pixel);
    // A normal map's bumps move no image, so there the faces are compared, over more pixels than a small one has.
    const int FACE_REACH = 6;
    bool isMapped = (int(materialRow(ROW_IDENTITY).z) >> SLOT_NORMAL & 1) != 0;
    float curvature = curvatureAt(pixel, isMapped ? FACE_REACH : 1, isMapped);

    vec4 reflectedSum = vec4(0.0), lobeSum = vec4(0.0);
    for (int k = 0; k < lobeGrid.rays; k++) {
        LobeSample ray = LobeSample(texel, k, vec3(0.0), 0.0, 0.0);
        vec3 h = sampleVisibleNormal(surfaceLobe.wo, vec2(alphaOf(surfaceLobe.roughness)), randomFor(ray, 0).xy);
        ray = toward(ray, surfaceLobe.frame * reflect(-surfaceLobe.wo, h));
        // A mapped normal can send a ray into its own face, so it is kept a degree above.
        const float MIN_ELEVATION = 0.02;
        vec3 face = surfaceLobe.faceNormal;
        ray.direction = normalize(ray.direction + face * max(MIN_ELEVATION - dot(ray.direction, face), 0.0));
        reflected = lobe = vec3(0.0);
        // Any distance past the vicinity gives the same image.
        const float VERY_FAR = 1e6;
        float depth = depthInMirror(min(traceReflection(ray), VERY_FAR), curvature);
        reflected = clampToHalf(reflected);
        reflectedSum += vec4(reflected, square(maxOf(reflected)));
        lobeSum += vec4(clampToHalf(vec3(lobe.xy, ray.weight)), imageFraction(depth, distanceAt(pixel)));
    }
    reflectedSum /= float(lobeGrid.rays);
    imageStore(newReflected, texel, vec4(reflectedSum.rgb, sqrt(reflectedSum.w)));
    imageStore(newLobe, texel, lobeSum / float(lobeGrid.rays));
}

#endif
