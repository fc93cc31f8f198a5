#version 460
// Shades one queue of hits: queues shadow rays toward the lights, and the scattered ray. It is specialised for the
// materials of its queue.

#include "gi/cell_size.glsl"
#include "path_trace/incoming_rays.glsl"
#include "path_trace/scattering.glsl"

layout(std430) writeonly buffer CacheLookups { uvec4 words[]; } cacheLookups;

// Whether the light cache's error would not show here: after a wide lobe, over a cell away, on an opaque surface that
// is no mirror.
bool canEndInCache(Surface s) {
    bool isOpaque = s.transmission + s.diffuseTransmission == 0.0;
    bool isMirror = s.metallic >= 0.5 && s.roughness < POLISHED_ROUGHNESS;
    bool isFar = distance(s.position, path.origin) > cellSide(s.position, FINE, 0.5);
    return isOpaque && !isMirror && isFar && path.pdf < NARROW_LOBE_PDF;
}

void endInCache(PathVertex v) {
    Surface s = v.surface;
    float f0 = luminance(s.dielectricF0);
    BounceSurface bounce = BounceSurface(s.baseColor, s.metallic, s.roughness, s.specularWeight, f0);
    vec3 position = s.position + s.geometricNormal * v.offset;
    uvec4 rows[CACHE_LOOKUP_ROWS] = packCacheLookup(CacheWorkItem(path.pathIndex, position, s.geometricNormal,
        -path.direction, bounce, random(DIM_BSDF).x, path.throughput, path.specularThroughput));
    int slot = append(QUEUE_CACHE);
    [[unroll]] for (int row = 0; row < CACHE_LOOKUP_ROWS; row++) cacheLookups.words[row * capacity + slot] = rows[row];
}

void main() {
    bool live;
    Hit hit = dequeueHit(live);
    ivec2 pixel = startPixelSample();
    PathVertex v = vertexAt(hit);
    bool ends = hasQueue(QUEUE_CACHE) && path.depth > 0 && (bouncesLeft == 0 || canEndInCache(v.surface));
    if (live && ends) endInCache(v);
    scatter(v, pixel, live && !ends);
}
