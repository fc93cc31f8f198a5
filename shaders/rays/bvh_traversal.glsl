// `traverse` in software, through the two-level BVH of `crates/scene/src/bvh`. Every step fetches one record of four
// rows, whatever it holds, so the lanes of a group never wait on each other's kind of work.
#ifndef BVH_TRAVERSAL_GLSL
#define BVH_TRAVERSAL_GLSL

#include "lib/tables.glsl"
#include "rays/hit.glsl"

// The top level is a single instance, which a ray enters once. Each triangle record then holds its object's index.
VARIANT(bool, ONE_INSTANCE) = false;
VARIANT(int, STACK_SIZE) = 32;
// The stack is shifted whole. On a CPU that is much faster than indexing it differently in each lane.
VARIANT(bool, SHIFTED_STACK) = false;

UINT_TABLE(records);

// The index of the top level's root record.
layout(std140) uniform BvhUniforms { int root; } bvh;

const bool TRY_UNORDERED_FIRST = false, TRAVERSAL_TESTS_MASKS = false;

struct LocalRay {
    vec3 origin;
    vec3 inverse;
    uint octant;
    int axis;     // the direction's largest component
    vec3 shear;   // with `axis` permuted to z, maps the ray onto +Z, with t as its z (Woop et al. 2013)
};

// Rotates the components so that `axis` becomes z.
vec3 permuteAxes(int axis, vec3 v) { return mix(mix(v, v.zxy, bvec3(axis == 1)), v.yzx, bvec3(axis == 0)); }

LocalRay localRay(vec3 origin, vec3 direction) {
    vec3 size = abs(direction);
    bvec3 backward = lessThan(direction, vec3(0.0));
    // A zero component would make the box test multiply zero by infinity, so it is made very small instead.
    vec3 inverse = mix(vec3(1.0), vec3(-1.0), backward) / max(size, 1e-15 * maxOf(size));
    int axis = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
    vec3 shear = vec3(permuteAxes(axis, direction).xy, 1.0) * permuteAxes(axis, inverse).z;
    return LocalRay(origin, inverse, uint(backward.x) | uint(backward.y) << 1 | uint(backward.z) << 2, axis, shear);
}

// A byte of each word, times `byteScale`. Leaving it in place saves a shift.
vec3 byteOf(uvec3 words, int index) { return vec3(ivec3(index == 3 ? words >> 24 : words & 255u << 8 * index)); }

float byteScale(int index) { return float(1 << 8 * (index % 3)); }

// A bit for each child whose box the ray crosses between `tMin` and `tMax`, with the ones to visit first lowest.
// Quantised boxes and the order by octant follow Ylitie et al. 2017, "Efficient Incoherent Ray Traversal on GPUs
// Through Compressed Wide BVHs".
uint childrenHit(LocalRay ray, uvec4 header, uvec4 x, uvec4 y, uvec4 z, float tMin, float tMax) {
    // The low byte of each coordinate of the origin is an exponent. Shifted up by 23 bits, it is that power of two as a
    // float. A CPU runs this on other kinds of record too, where denormals would slow it, so those get the exponent of
    // 1.
    uvec3 exponents = (header.w & 255u) != 0u ? header.xyz & 255u : uvec3(127u);
    vec3 step = uintBitsToFloat(exponents << 23) * ray.inverse;
    vec3 start = (uintBitsToFloat(header.xyz) - ray.origin) * ray.inverse;
    // Near planes first.
    x = ray.inverse.x < 0.0 ? x.zwxy : x;
    y = ray.inverse.y < 0.0 ? y.zwxy : y;
    z = ray.inverse.z < 0.0 ? z.zwxy : z;
    // Moving the far planes out by five units in the last place covers the rounding of the steps above and below.
    // Ize 2013, "Robust BVH Ray Traversal".
    const float ROUNDING = 6e-7;
    vec3 farStart = start + abs(start) * ROUNDING;
    uint hits = 0u;
    [[unroll]] for (int slot = 0; slot < 8; slot++) {
        vec3 unit = step / byteScale(slot % 4);
        vec3 enter = fma(byteOf(uvec3(x[slot / 4], y[slot / 4], z[slot / 4]), slot % 4), unit, start);
        vec3 leave = fma(byteOf(uvec3(x[2 + slot / 4], y[2 + slot / 4], z[2 + slot / 4]), slot % 4), unit, farStart);
        // Floats that are not negative order as their bits do, and integers need no care for NaN.
        ivec3 from = floatBitsToInt(enter), to = floatBitsToInt(leave);
        int lastEntry = max(max(from.x, from.y), max(from.z, floatBitsToInt(tMin)));
        int firstExit = min(min(to.x, to.y), min(to.z, floatBitsToInt(tMax)));
        hits |= lastEntry <= firstExit ? 1u << slot : 0u;
    }
    hits &= header.w;
    // Moves bit k to bit k ^ octant, by swapping neighbours, then pairs, then halves.
    hits = ray.inverse.x < 0.0 ? (hits & 0x55u) << 1 | (hits & 0xaau) >> 1 : hits;
    hits = ray.inverse.y < 0.0 ? (hits & 0x33u) << 2 | (hits & 0xccu) >> 2 : hits;
    return ray.inverse.z < 0.0 ? (hits & 0x0fu) << 4 | hits >> 4 : hits;
}

// The two products whose difference says on which side of an edge the ray passes. The triangle beyond the edge gets the
// same two, swapped, which is what makes meshes watertight. They are compared and not subtracted, since a compiler may
// fuse one of them into a subtraction and round the two triangles differently. `precise` would forbid that too, but on
// Metal it turns the optimiser off.
vec2 edgeProducts(vec3 a, vec3 b) { return a.xy * b.yx; }

// A vertex must come out the same for every triangle that has it. Spelling out `fma` leaves a compiler no choice.
vec3 sheared(LocalRay ray, vec3 vertex) {
    vec3 p = permuteAxes(ray.axis, vertex - ray.origin);
    return vec3(fma(-p.zz, ray.shear.xy, p.xy), p.z * ray.shear.z);
}

// The distance to a triangle with these edges and depths, or -1. Woop et al. 2013, "Watertight Ray/Triangle
// Intersection".
float triangleDistance(mat3x2 edges, vec3 depths) {
    vec3 left = transpose(edges)[0], right = transpose(edges)[1], weights = left - right;
    bool inside = all(greaterThanEqual(left, right)) || all(lessThanEqual(left, right));
    float area = weights.x + weights.y + weights.z;
    return inside && area != 0.0 ? dot(weights, depths) / area : -1.0;
}

// Keeps the nearer of `hit` and a candidate that lies after the ray's start.
void keepNearer(inout Hit hit, Hit candidate, Hit after, bool layered) {
    bool nearer = layered ? precedes(after, candidate) && precedes(candidate, hit)
        : candidate.t > 0.0 && candidate.t < hit.t;
    if (nearer) hit = candidate;
}

// Tests a record's two triangles, p q r and p q s, which share the edge from p to q.
void hitPair(inout Hit hit, LocalRay ray, mat3x4 rows, ivec2 indices, int instance, Hit after, bool layered) {
    vec3 p = sheared(ray, rows[0].xyz), q = sheared(ray, vec3(rows[0].w, rows[1].xy));
    vec3 r = sheared(ray, vec3(rows[1].zw, rows[2].x)), s = sheared(ray, rows[2].yzw);
    vec2 sharedEdge = edgeProducts(p, q);
    float first = triangleDistance(mat3x2(edgeProducts(q, r), edgeProducts(r, p), sharedEdge), vec3(p.z, q.z, r.z));
    float second = triangleDistance(mat3x2(edgeProducts(q, s), edgeProducts(s, p), sharedEdge), vec3(p.z, q.z, s.z));
    // A ray exactly through the shared edge has crossed one layer and not two.
    if (layered && sharedEdge.x == sharedEdge.y && first > 0.0) second = -1.0;
    keepNearer(hit, Hit(first, indices.x, instance), after, layered);
    keepNearer(hit, Hit(second, indices.y, instance), after, layered);
}

// A group is a set of siblings: the offset of the first in its high 24 bits, and a mask of those still to visit in its
// low byte. One group is current, and the stack holds the postponed ones. Each iteration reads one record and then
// takes one of four steps. The steps are chosen by selection and not by branches, so that lanes do not diverge.
//
//     The record is                    Siblings wait   Step
//     a node with children on the ray  either          descend: its children become the current group
//     an instance                      either          enter: the ray moves into its space, and on to its root
//     anything else                    yes             go on to the next sibling
//     anything else                    no              pop a group, or end if there is none
//
// Descending or entering while siblings wait pushes their group. Popping a group that was pushed before the instance
// was entered leaves the instance, and the ray moves back into render space.
Hit traverse(vec3 origin, vec3 direction, Hit after, float limit, bool anyHit, bool layered) {
    Hit hit = Hit(limit, -1, -1);
    uint stack[STACK_SIZE], group = 0u;
    int depth = 0, entryDepth = -1, instance = 0, base = bvh.root;
    vec3 localOrigin = origin, localDirection = direction;
    if (ONE_INSTANCE) {
        mat3x4 rows = recordRows(tableRow(records, 4 * base + 1), tableRow(records, 4 * base + 2),
            tableRow(records, 4 * base + 3));
        localOrigin = vec4(origin, 1.0) * rows;
        localDirection = vec4(direction, 0.0) * rows;
        base = int(tableRow(records, 4 * base).x);
    }
    LocalRay ray = localRay(localOrigin, localDirection);
    int at = base;
    // Boxes that end before the previous hit are skipped, with ample room for the rounding of its distance.
    float tMin = layered ? 0.99 * after.t : 0.0;

    while (true) {
        uvec4 header = tableRow(records, 4 * at), a = tableRow(records, 4 * at + 1);
        uvec4 b = tableRow(records, 4 * at + 2), c = tableRow(records, 4 * at + 3);
        mat3x4 rows = recordRows(a, b, c);
        uint children = (header.w & 255u) != 0u ? childrenHit(ray, header, a, b, c, tMin, hit.t) : 0u;

        if (ONE_INSTANCE) instance = int(header.z);
        if (header.w == TRIANGLES_RECORD) hitPair(hit, ray, rows, ivec2(header.xy), instance, after, layered);

        bool enters = !ONE_INSTANCE && header.w == INSTANCE_RECORD, descends = children != 0u || enters;
        bool waiting = (group & 255u) != 0u, pops = !descends && !waiting;
        if (pops && depth == 0 || anyHit && hit.triangle >= 0) break;
        bool pushes = descends && waiting, leaves = !ONE_INSTANCE && pops && depth == entryDepth;
        uint popped = stack[SHIFTED_STACK ? 0 : max(depth - 1, 0)], above = group;
        if (SHIFTED_STACK) {
            [[unroll]] for (int k = 0; k < STACK_SIZE; k++) {
                uint own = stack[k];
                stack[k] = pushes ? above : pops ? stack[min(k + 1, STACK_SIZE - 1)] : own;
                above = own;
            }
        } else if (pushes) {
            stack[depth] = group;
        }
        group = pops ? popped : enters ? 0u : descends ? header.w & ~255u | children : group;
        depth += int(pushes) - int(pops);

        if (enters || leaves) {
            localOrigin = enters ? vec4(origin, 1.0) * rows : origin;
            ray = localRay(localOrigin, enters ? vec4(direction, 0.0) * rows : direction);
            base = enters ? int(header.x) : bvh.root;
            instance = int(header.y);
            entryDepth = enters ? depth : -1;
        }
        // The index of the lowest set bit, read from its exponent as a float. On a CPU that is quicker than findLSB.
        uint next = (floatBitsToUint(float(int(group & -group & 255u))) >> 23) - 127u;
        at = enters ? base : base + int((group >> 8) + (next ^ ray.octant));
        group &= group - 1u;
    }
    return hit;
}

#endif
