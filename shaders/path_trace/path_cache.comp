#version 460
// Ends the paths of QUEUE_CACHE in the light cache, and adds the cached light to their pixels.

#include "gi/bounce.glsl"
#include "gi/lookup.glsl"
#include "path_trace/film.glsl"

UINT_TABLE(incoming);
layout(std430) writeonly buffer Visits { uvec4 words[]; } visits;

void main() {
    bool live;
    int slot = incomingSlot(live);
    uvec4 rows[CACHE_LOOKUP_ROWS];
    [[unroll]] for (int row = 0; row < CACHE_LOOKUP_ROWS; row++) rows[row] = tableRow(incoming, row * capacity + slot);
    CacheWorkItem item = unpackCacheLookup(rows);
    CacheQuery visit;
    uint random = hash(floatBitsToUint(item.u) + hash(floatBitsToUint(dot(item.position, vec3(1.0)))));
    int cell;
    CacheLookup lookup = CacheLookup(FINE, CELL_LIGHT, 0.0, live);
    vec4 cached = queryCache(item.position, item.normal, random, lookup, visit, cell);
    IncidentLight incident = withExactSun(incidentLight(cached, cell), item.position, item.normal);
    vec3 light = bouncedRadiance(item.surface, item.normal, item.viewDir, incident);
    light *= withinLimit(meanDepth(cached.rgb, cell));
    if (!live) return;
    visits.words[2 * slot] = visitRow(visit, 0);
    visits.words[2 * slot + 1] = visitRow(visit, 1);
    addScatteredLight(item.pathIndex, 0, light * item.throughput, light * item.specularThroughput);
}
