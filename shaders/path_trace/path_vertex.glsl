// A path's vertex: the surface that its ray has hit, with the BSDF there.
#ifndef PATH_VERTEX_GLSL
#define PATH_VERTEX_GLSL

#include "lib/bsdf_sampling.glsl"
#include "path_trace/light_sample.glsl"
#include "path_trace/path.glsl"
#include "rays/glass_shadows.glsl"
#include "rays/hit.glsl"

// Ray cones choose the mips of maps. That blurs a little, and is much less noisy.
VARIANT(bool, RAY_CONES) = false;
// Some material of the scene lets rays in, though this kernel's own may not.
VARIANT(bool, MEDIA) = false;

// A lobe counts as narrow where its PDF is over this: three times a diffuse lobe's peak.
const float NARROW_LOBE_PDF = 1.0;
// With ray cones, a path that has left a wide lobe meets none smoother than this. One sample a pixel would otherwise
// see highlights as fireflies. Kaplanyan and Dachsbacher 2013, "Path Space Regularization for Holistic and Robust Light
// Transport".
const float REGULARIZED_ROUGHNESS = 0.5;

// A surface that a path scatters at.
struct PathVertex {
    Surface surface;
    Bsdf bsdf;
    float offset;   // how far off the surface a ray must start to avoid self-intersection
    int material;
    bool front;     // the front face was hit
};

// The part of `f` times the throughput whose first scattering was specular.
vec3 specularPartOf(BsdfEval f) {
    return path.depth == 0 ? f.specular * path.throughput : f.value * path.specularThroughput;
}

// Whether a path that has scattered before must leave out the specular lobes' part of this sun or lamp. If shadow rays
// pass through this glass, the previous vertex has already counted the light behind it. And a delta light's reflection
// in a mirror is a caustic that no sample count would resolve, which is left to light tracing.
bool isSpecularLeftOut(PathVertex v, LightSample light) {
    bool counted = hasFeature(TRANSMISSION) && dot(light.direction, v.bsdf.frame[2]) < 0.0
        && passesShadowRays(v.surface.thickness, v.surface.roughness);
    return counted || light.pdf == 0.0 && v.surface.roughness < SMOOTH_ROUGHNESS;
}

// The origin of a ray that leaves `v`. An interpolated normal can reflect a ray into its own face. The ray still starts
// outside and scatters there again, which neither leaks light nor loses it.
vec3 offsetRayOrigin(PathVertex v, vec3 direction) {
    bool transmitted = hasFeature(TRANSMITS) && dot(direction, v.bsdf.frame[2]) < 0.0;
    return v.surface.position + v.surface.geometricNormal * (transmitted ? -v.offset : v.offset);
}

// Corrects a metal's shading normal so that its mirror direction stays above the face. A normal map can otherwise turn
// the whole lobe into the face, where it is trapped and leaves a black patch.
vec3 ensureValidReflection(Surface s, vec3 viewDir) {
    // The mirror direction is kept about a degree above the face.
    const float MIN_ELEVATION = 0.02;
    vec3 mirrored = reflect(-viewDir, s.normal);
    float lift = MIN_ELEVATION - dot(mirrored, s.geometricNormal);
    vec3 lifted = normalizeOr(mirrored + s.geometricNormal * max(lift, 0.0), s.geometricNormal);
    vec3 corrected = normalizeOr(lifted + viewDir, s.geometricNormal);
    return lift > 0.0 ? normalizeOr(mix(s.normal, corrected, s.metallic), s.normal) : s.normal;
}

// Attenuates the path by the medium that it has just crossed, by the Beer-Lambert law: exp(-σₐ d).
void applyAbsorption(float distance) {
    vec3 absorption = tableRow(materials, path.medium * MATERIAL_ROWS + ROW_ABSORPTION).rgb;
    vec3 attenuation = exp(-absorption * distance * view.metresPerUnit);
    path.throughput *= attenuation;
    path.specularThroughput *= attenuation;
}

// The ray cone's width after this distance. Akenine-Möller et al. 2019, "Texture Level of Detail Strategies for
// Real-Time Ray Tracing".
float coneWidthAt(float distance) {
    // A direction of PDF p stands for a cone 2 / √(πp) radians across. Some 64 of them are averaged over space and
    // time, which is 8 each way. But past about 3°, a mip would mix parts of an atlas that are not neighbours.
    const float SAMPLES_ACROSS = 8.0, WIDEST_ANGLE = 0.05;
    float lobe = min(2.0 * inversesqrt(PI * path.pdf) / SAMPLES_ACROSS, WIDEST_ANGLE);
    float scattered = path.coneWidth + distance * max(lobe, pixelWidth(1.0) * view.perspective);
    return path.depth == 0 ? pixelWidth(distance) : scattered;
}

// The vertex on a surface whose material is current.
PathVertex vertexOn(Surface surface, float offset, bool front) {
    if (hasMap(SLOT_NORMAL)) surface.normal = ensureValidReflection(surface, -path.direction);
    Surface regularized = surface;
    if (RAY_CONES && path.depth > 0 && path.pdf < NARROW_LOBE_PDF && surface.transmission == 0.0) {
        regularized.roughness = max(surface.roughness, REGULARIZED_ROUGHNESS);
    }
    Bsdf bsdf = prepareBsdf(regularized, -path.direction, true);
    setChannelProbabilities(bsdf, path.throughput);
    return PathVertex(surface, bsdf, offset, currentMaterial, front);
}

// Moves the path to a hit, through whatever absorbs on the way. The hit's material becomes current.
PathVertex vertexAt(Hit hit) {
    Triangle triangle = triangleAt(hit.instance, hit.triangle);
    vec3 weights = barycentrics(triangle, path.origin + path.direction * hit.t, path.direction);
    MeshPoint p = pointOn(triangle, weights, path.direction);
    if (RAY_CONES) {
        path.coneWidth = coneWidthAt(hit.t);
        setFootprint(p, path.direction, path.coneWidth);
    }
    Surface surface = surfaceAt(p);
    footprint = mat2x4(0.0);
    if (MEDIA && path.medium >= 0) applyAbsorption(hit.t);
    return vertexOn(surface, triangle.error, p.front);
}

#endif
