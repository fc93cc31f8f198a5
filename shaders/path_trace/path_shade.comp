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
    bool scatters = s.transmission + s.diffuseTransmission == 0.0 && (s.metallic < 0.5 || s.roughness > POLISHED_ROUGHNESS);
    return scatters && path.pdf < NARROW_LOBE_PDF && distance(s.position, path.origin) > cellSide(s.position, FINE, 0.5);
}

void endInCache(PathVertex v) {
    Surface s = v.surface;
    BounceSurface bounce = BounceSurface(s.baseColor, s.metallic, s.roughness, s.specularWeight, luminance(s.dielectricF0));
    uvec4 rows[CACHE_LOOKUP_ROWS] = packCacheLookup(CacheWorkItem(path.pathIndex, s.position + s.geometricNormal * v.offset,
        s.geometricNormal, -path.direction, bounce, random(DIM_BSDF).x, path.throughput, path.specularThroughput));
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
