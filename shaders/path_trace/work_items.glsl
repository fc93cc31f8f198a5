// The record of each kind of queue, after pbrt-v4's `workitems.soa`. A record packs into rows of four words. A queue
// has all its first rows, then all its second rows and so on, so that a kernel loads only the rows that it uses.
#ifndef WORK_ITEMS_GLSL
#define WORK_ITEMS_GLSL

#include "gi/bounce_surface.glsl"
#include "lib/common.glsl"

// A path on its way to its next surface, in QUEUE_PATHS. On a path from a light, `throughput` is flux.
struct RayWorkItem {
    int pathIndex;              // within the wave
    int branch;                 // which of a split path's branches this is
    int spareBranches;          // how many of the branches after its own it may still split into
    int causticState;           // see `nextCausticState`
    bool seesBackdrop;          // the path has met nothing but glass since the camera
    vec3 origin;
    vec3 direction;
    float pdf;                  // the BSDF's PDF of `direction`, for MIS; 0 for a camera ray
    vec3 throughput;            // pbrt's beta
    int depth;                  // how many times the path has scattered
    int medium;                 // the material that the ray is inside, or -1
    float skyPdf;               // the PDF of `direction` under the sky's guide, for MIS
    uint previousNormal;        // `packNormal` of the vertex that the ray left, for the light tree's PMF
    int trainingRow;            // the guide's bin that is trained with the light this ray finds, or -1
    float trainingWeight;       // scales that light
    vec3 specularThroughput;    // the part of `throughput` whose first scattering was specular
    float coneWidth;            // of the ray cone at `origin`
};

// One branch of a ray that has been traced, in the queue of what it found.
struct HitWorkItem {
    int ray;        // its place in QUEUE_PATHS
    int ordinal;    // which of the new branches this is,
    int branches;   // and how many the path splits into at this hit
    float t;
    int triangle;
    int instance;
};

// A shadow ray, in the queue of its kind of light.
struct ShadowRayWorkItem {
    int pathIndex;
    int branch;
    vec3 origin;
    vec3 direction;
    float tMax;
    vec3 radiance;           // added to the pixel, times the ray's transmittance; pbrt's Ld
    vec3 specularRadiance;   // the part of `radiance` whose first scattering was specular
    int trainingRow;         // that of the ray which found `origin`, or -1
    float trainingLight;     // what that bin is trained with, times the ray's transmittance
    int visibilityRow;       // where the guide counts whether this ray is blocked, or -1
    float skyRadiance;       // in QUEUE_SKY, what the bin at `visibilityRow` is trained with
};

// A path that ends with a lookup in the light cache, in QUEUE_CACHE.
struct CacheWorkItem {
    int pathIndex;
    vec3 position;
    vec3 normal;
    vec3 viewDir;
    BounceSurface surface;
    float u;           // a random number, which seeds the lookup
    vec3 throughput;
    vec3 specularThroughput;
};

// Below an index are two numbers of branches, of three bits each. Below a path's are also its state and its flag.
const int BRANCH_SHIFT = 3, RAY_SHIFT = 6, CAUSTIC_SHIFT = 6, BACKDROP_SHIFT = 8, PATH_INDEX_SHIFT = 9;
const int BRANCH_MASK = MAX_BRANCHES - 1;
// A path's depth shares a word with its medium. One path in ten million that loses no light gets this deep.
const int DEPTH_BITS = 12, MAX_DEPTH = (1 << DEPTH_BITS) - 1;

uvec4 packRow(vec3 floats, int word) { return uvec4(floatBitsToUint(floats), word); }
uvec4 packRow(vec3 floats, float last) { return floatBitsToUint(vec4(floats, last)); }

uvec4[MAX_RAY_ROWS] packRay(RayWorkItem item) {
    int bits = item.pathIndex << PATH_INDEX_SHIFT | int(item.seesBackdrop) << BACKDROP_SHIFT
        | item.causticState << CAUSTIC_SHIFT | item.branch << BRANCH_SHIFT | item.spareBranches;
    uvec2 floats = floatBitsToUint(vec2(item.skyPdf, item.trainingWeight));
    return uvec4[](packRow(item.origin, bits), packRow(item.direction, item.pdf),
        packRow(item.throughput, item.medium + 1 << DEPTH_BITS | item.depth),
        uvec4(floats, item.previousNormal, item.trainingRow), packRow(item.specularThroughput, item.coneWidth));
}

RayWorkItem unpackRay(uvec4 rows[MAX_RAY_ROWS]) {
    int bits = int(rows[0].w);
    return RayWorkItem(bits >> PATH_INDEX_SHIFT, bits >> BRANCH_SHIFT & BRANCH_MASK, bits & BRANCH_MASK,
        bits >> CAUSTIC_SHIFT & 3, (bits >> BACKDROP_SHIFT & 1) != 0,
        uintBitsToFloat(rows[0].xyz),
        uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[1].w),
        uintBitsToFloat(rows[2].xyz), int(rows[2].w) & MAX_DEPTH, int(rows[2].w >> DEPTH_BITS) - 1,
        uintBitsToFloat(rows[3].x), rows[3].z, int(rows[3].w), uintBitsToFloat(rows[3].y),
        uintBitsToFloat(rows[4].xyz), uintBitsToFloat(rows[4].w));
}

uvec4 packHit(HitWorkItem item) {
    int bits = item.ray << RAY_SHIFT | item.ordinal << BRANCH_SHIFT | item.branches - 1;
    return uvec4(bits, floatBitsToUint(item.t), item.triangle, item.instance);
}

HitWorkItem unpackHit(uvec4 row) {
    int bits = int(row.x);
    return HitWorkItem(bits >> RAY_SHIFT, bits >> BRANCH_SHIFT & BRANCH_MASK, (bits & BRANCH_MASK) + 1,
        uintBitsToFloat(row.y), int(row.z), int(row.w));
}

uvec4[MAX_SHADOW_ROWS] packShadowRay(ShadowRayWorkItem item) {
    int bits = item.pathIndex << PATH_INDEX_SHIFT | item.branch << BRANCH_SHIFT;
    uvec2 floats = floatBitsToUint(vec2(item.trainingLight, item.skyRadiance));
    return uvec4[](packRow(item.origin, bits), packRow(item.direction, item.tMax), packRow(item.radiance, 0),
        packRow(item.specularRadiance, 0), uvec4(item.trainingRow, item.visibilityRow, floats));
}

ShadowRayWorkItem unpackShadowRay(uvec4 rows[MAX_SHADOW_ROWS]) {
    int bits = int(rows[0].w);
    return ShadowRayWorkItem(bits >> PATH_INDEX_SHIFT, bits >> BRANCH_SHIFT & BRANCH_MASK,
        uintBitsToFloat(rows[0].xyz),
        uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[1].w),
        uintBitsToFloat(rows[2].xyz), uintBitsToFloat(rows[3].xyz),
        int(rows[4].x), uintBitsToFloat(rows[4].z), int(rows[4].y), uintBitsToFloat(rows[4].w));
}

uvec4[CACHE_LOOKUP_ROWS] packCacheLookup(CacheWorkItem item) {
    uvec2 directions = uvec2(packSnorm2x16(toOctahedron(item.normal)), packSnorm2x16(toOctahedron(item.viewDir)));
    return uvec4[](packRow(item.position, item.pathIndex), packRow(item.throughput, int(directions.x)),
        packRow(item.specularThroughput, int(directions.y)),
        uvec4(packBounceSurface(item.surface), floatBitsToUint(item.u)));
}

CacheWorkItem unpackCacheLookup(uvec4 rows[CACHE_LOOKUP_ROWS]) {
    return CacheWorkItem(int(rows[0].w), uintBitsToFloat(rows[0].xyz), fromOctahedron(unpackSnorm2x16(rows[1].w)),
        fromOctahedron(unpackSnorm2x16(rows[2].w)), unpackBounceSurface(rows[3].xyz), uintBitsToFloat(rows[3].w),
        uintBitsToFloat(rows[1].xyz), uintBitsToFloat(rows[2].xyz));
}

#endif
