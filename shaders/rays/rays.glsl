// The one way to cast a ray. Behind it the compute BVH and the hardware's ray queries are interchangeable.
#ifndef RAYS_GLSL
#define RAYS_GLSL

#pragma build_option(RAY_QUERY)

#include "rays/hit.glsl"

// The first hit that follows `after` and is nearer than `limit`; or with `anyHit`, some such hit.
//
// Unless `layered`, hits at one distance are not told apart, and `after` must be NO_PREVIOUS_HIT. A back end does the
// alpha test of masks itself if it defines `TRAVERSAL_TESTS_MASKS` as true. It may change `currentMaterial`.
//
// Each back end also defines `TRY_UNORDERED_FIRST`: whether `layered` is so slow that a ray without it is worth trying
// first.
Hit traverse(vec3 origin, vec3 direction, Hit after, float limit, bool anyHit, bool layered);

#ifdef RAY_QUERY
#include "rays/ray_query.glsl"
#else
#include "rays/bvh_traversal.glsl"
#endif

// A ray gives up after this many see-through surfaces, and takes the last as solid.
const int MAX_LAYERS = 64;

#endif
