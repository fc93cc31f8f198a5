#version 460
// Finds the surface that each pixel of a mirror or of clear glass shows, and its light but for the indirect part.

#include "background/background.glsl"
#include "gi/sequence.glsl"
#include "mirrors/direct_light.glsl"
#include "mirrors/replacement.glsl"
#include "reflections/lobe.glsl"

// Off, only the geometry and the albedo are found.
VARIANT(bool, LIT) = true;

// As `replacement.glsl` describes them.
layout(location = 0) out vec4 outGeometry;
layout(location = 1) out uvec4 outPoint;
// What the surface's irradiance over π is multiplied by. Alpha is 1 if it is seen through glass alone.
layout(location = 2) out vec4 outAlbedo;
// Emitted and direct light. Alpha is the transmittance to a backdrop behind glass.
layout(location = 3) out vec4 outLight;

// With up to this many lamps, a mirror image has no noise from the choice of one.
const int SHADOW_RAYS = 8;
// A mirror counts as flat while its curvature moves the image by less than a tenth of its depth, and the chain's other
// surfaces turn the ray by less than 2.5°.
const float MIN_DEPTH_RATIO = 0.9, MIN_COSINE = 0.999;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float distance = distanceAt(pixel), curvature = curvatureAt(pixel, 1, false);
    vec3 viewRay = rayThrough(gl_FragCoord.xy), faceNormal = unpackNormal(texelFetch(gNormals, pixel, 0).zw);
    // The G-buffer has too little of a material, and is too inexact for thin glass. So a short ray finds it again.
    float lead = min(4.0 * reconstructionError(pixel) / max(abs(dot(viewRay, faceNormal)), 1e-3), 0.5 * distance);
    RayCone cone = RayCone(pixelWidth(distance), pixelWidth(1.0) * view.perspective);
    cone.spread += 2.0 * curvature * cone.width;
    // Random choices are made only where TAA averages them.
    bool isAveraged = view.jitter != vec2(0.0);
    vec3 u = sampleSequence(texelSeed(pixel, 0u), isAveraged ? uint(view.frame) : 0u, 0);
    vec3 start = positionAt(gl_FragCoord.xy, distance) - viewRay * lead;
    SpecularChain chain = followSpecular(start, viewRay, cone, true, floatBitsToUint(u.z));

    if (chain.escaped) {
        // As in `path_trace/backdrop.glsl`, glass shows the backdrop and the ground's shadow, and a mirror does not.
        vec3 transmittance = chain.throughput;
        if (!chain.reflected) transmittance *= groundShade(chain.origin, chain.direction);
        bool onBackdrop = ON_BACKDROP && !chain.reflected && dot(chain.direction, view.forward) > 0.0;
        outLight = onBackdrop ? backdropThrough(transmittance) * vec4(1.0, 1.0, 1.0, -1.0)
            : vec4(clampToHalf(transmittance * environmentRadiance(chain.direction)), 0.0);
        bool isFlat = curvature == 0.0 && dot(chain.mirroring * chain.direction, viewRay) > MIN_COSINE;
        outGeometry = vec4(toOctahedron(faceNormal), isFlat ? SKY_DISTANCE : distance, SHOWS_SKY);
        outPoint = uvec4(0u);
        outAlbedo = vec4(0.0);
        return;
    }
    float depth = max(chain.distance - lead, 0.0);
    bool isFlat = depthInMirror(depth, curvature) >= MIN_DEPTH_RATIO * depth
        && dot(chain.mirroring * chain.direction, viewRay) > MIN_COSINE;
    vec3 normal = isFlat ? normalize(chain.mirroring * chain.surface.geometricNormal) : faceNormal;
    outGeometry = vec4(toOctahedron(normal), distance + (isFlat ? depth * dot(viewRay, view.forward) : 0.0), 1.0);
    outPoint = uvec4(floatBitsToUint(chain.origin), packSnorm2x16(toOctahedron(chain.surface.normal)));
    Bsdf b = bsdfAtEnd(chain);
    outAlbedo = vec4(chain.throughput * albedoOf(b), float(!chain.reflected));
    vec3 light = emittedLight(chain.surface);
    if (LIT) light += directLight(chain, b, SHADOW_RAYS, vec3(isAveraged ? u.xy : vec2(0.5), u.z));
    outLight = vec4(clampToHalf(chain.throughput * light), 0.0);
}
