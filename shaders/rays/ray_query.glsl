// `traverse` by the hardware's ray queries.
#ifndef RAY_QUERY_GLSL
#define RAY_QUERY_GLSL

#include "rays/hit.glsl"

uniform accelerationStructureEXT topLevel;

const bool TRY_UNORDERED_FIRST = true, TRAVERSAL_TESTS_MASKS = true;

// The hardware counts triangles within each part of a mesh, and we count them through the whole of it.
Hit hitOn(float t, int instance, int part, int triangleInPart) {
    return Hit(t, int(tableRow(instances, instanceOffsets(instance).part + part).y) + triangleInPart, instance);
}

// A query's committed or candidate intersection. A macro, since a query cannot be passed to a function.
#define hitOf(query, committed) hitOn( \
    rayQueryGetIntersectionTEXT(query, committed), rayQueryGetIntersectionInstanceIdEXT(query, committed), \
    rayQueryGetIntersectionGeometryIndexEXT(query, committed), \
    rayQueryGetIntersectionPrimitiveIndexEXT(query, committed))

bool failsAlphaTest(Hit hit, vec2 weights, vec3 direction) {
    if (!hasFeature(MASK)) return false;
    Triangle t = triangleAt(hit.instance, hit.triangle);
    if (!materialHas(MASK)) return false;
    MeshPoint p = pointOn(t, vec3(1.0 - weights.x - weights.y, weights), direction);
    return coverage(baseColorAt(p.uvs, p.color).a) == 0.0;
}

// An unordered ray leaves all but the alpha test to the hardware. The hardware promises no order among hits at one
// distance, so a ray that steps through layers examines every candidate and keeps the first itself.
Hit traverse(vec3 origin, vec3 direction, Hit after, float limit, bool anyHit, bool layered) {
    bool ordered = layered && (!anyHit || after.t > 0.0);
    uint flags = ordered ? gl_RayFlagsNoOpaqueEXT : anyHit ? gl_RayFlagsTerminateOnFirstHitEXT : gl_RayFlagsNoneEXT;
    if (!hasFeature(MASK) && !ordered) flags |= gl_RayFlagsOpaqueEXT;
    // Starting a little early takes in the other hits at the distance of `after`.
    float start = after.t * (1.0 - 10.0 * RELATIVE_ERROR);
    const uint EVERY_INSTANCE = 0xffu;
    rayQueryEXT query;
    rayQueryInitializeEXT(query, topLevel, flags, EVERY_INSTANCE, origin, start, direction, max(limit, start));

    Hit first = Hit(limit, -1, -1);
    while (rayQueryProceedEXT(query)) {
        Hit candidate = hitOf(query, false);
        // Confirming a hit shortens the ray to it, which might drop other hits at that distance. So an ordered ray
        // confirms only candidates that are farther than its best.
        bool confirms = ordered && candidate.t > first.t;
        if (!ordered || precedes(after, candidate) && precedes(candidate, first)) {
            bool present = !failsAlphaTest(candidate, rayQueryGetIntersectionBarycentricsEXT(query, false), direction);
            if (present && ordered) first = candidate;
            confirms = present && !ordered;
        }
        if (confirms) rayQueryConfirmIntersectionEXT(query);
    }
    bool found = rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
    if (found && !ordered) first = hitOf(query, true);
    return first;
}

#endif
