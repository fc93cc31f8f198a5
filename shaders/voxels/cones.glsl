// Voxel cone tracing. Crassin et al. 2011, "Interactive Indirect Illumination Using Voxel Cone Tracing".
//
// A cone takes one filtered sample of each slab that it crosses, along each of the three axes, from the mip that is as
// wide as it is there. The paper steps evenly and filters between slabs too, which lets part of a cone through a wall.
#ifndef CONES_GLSL
#define CONES_GLSL

#include "voxels/faces.glsl"

// Whether `voxelGlow` has what the faces emit. Only reflections need it: diffuse light samples emitters directly.
VARIANT(bool, GLOWING_VOXELS) = false;

// Radiance, premultiplied by how much of a face is covered.
uniform texture2DArray voxelLight, voxelGlow;
uniform utexture2DArray voxelSurfaces;

// `across` is in the finest voxels, and `slab` in those of the mip.
vec4 slabLight(int cascade, int axis, bool backward, int slab, int mip, vec2 across, bool withGlow) {
    float halfTexel = 0.5 * float(1 << mip);
    vec2 within = clamp(across, halfTexel, float(VOXEL_SIDE) - halfTexel) / float(VOXEL_SIDE);
    vec3 at = vec3((vec2(tileOf(axis, backward, slab)) + within) / vec2(ATLAS_TILES), cascade);
    vec4 light = textureLod(sampler2DArray(voxelLight, trilinearSampler), at, float(mip));
    if (GLOWING_VOXELS && withGlow) {
        light.rgb += textureLod(sampler2DArray(voxelGlow, trilinearSampler), at, float(mip)).rgb;
    }
    return light;
}

// Whether a face's surface is more than `depth` voxels into its slab.
bool liesBeyond(int cascade, Face face, float depth) {
    uvec2 words = texelFetch(voxelSurfaces, ivec3(texelOf(face, VOXEL_SIDE), cascade), 0).xy;
    float offset = withAxisLast(unpackFace(words).offset, face.axis).z;
    return words.x != 0u && 0.5 + (face.backward ? -offset : offset) > depth;
}

struct Cone {
    vec3 origin;
    vec3 direction;
    float aperture;   // its width over its length
    float limit;      // it narrows toward this distance, and does not cross the slab that holds it
    bool withGlow;
};

// Adds what lies between two distances, in one cascade. Lengths are in voxels, and each axis is counted along the cone.
vec4 throughCascade(vec4 sum, Cone cone, int cascade, float from, float to) {
    const float OPAQUE = 0.99, NEVER = 1e30;
    float size = voxelSize(cascade), limit = cone.limit / size;
    bvec3 backward = lessThan(cone.direction, vec3(0.0));
    vec3 origin = inCascade(cascade, cone.origin) * float(VOXEL_SIDE), speed = max(abs(cone.direction), 1e-6);
    vec3 start = mix(origin, float(VOXEL_SIDE) - origin, backward), begun = max(start + speed * from / size, 0.0);
    vec3 end = min(start + speed * to / size, floor(start + speed * limit));
    end = min(end, float(VOXEL_SIDE));
    // The next slab on each axis: where it starts, and how thick it is.
    vec3 slabs = floor(begun), widths = vec3(1.0);
    while (sum.a < OPAQUE) {
        vec3 middles = (0.5 * (max(slabs, begun) + min(slabs + widths, end)) - start) / speed;
        middles = mix(vec3(NEVER), middles, lessThan(max(slabs, begun), end));
        int axis = greatestAxis(-middles);
        float t = minOf(middles), slab = withAxisLast(slabs, axis).z, width = withAxisLast(widths, axis).z;
        if (t == NEVER) break;
        bool down = withAxisLast(cone.direction, axis).z < 0.0;
        vec2 across = withAxisLast(origin + cone.direction * t, axis).xy;
        int mip = findMSB(int(width));
        vec4 light = slabLight(cascade, axis, down, int(slab) >> mip, mip, across, cone.withGlow);
        // The slab that the cone starts in may have its surface behind it.
        float depth = withAxisLast(begun, axis).z - slab;
        ivec2 nearest = clamp(ivec2(across), 0, VOXEL_SIDE - 1);
        bool ahead = depth <= 0.0 || liesBeyond(cascade, Face(axis, down, int(slab), nearest), depth);
        if (ahead) sum = inFrontOf(sum, light);

        // A slab of a mip starts at a multiple of its thickness.
        int next = int(slab + width), wanted = int(clamp(cone.aperture * min(t, limit - t), 1.0, float(VOXEL_SIDE)));
        int thickness = min(min(next & -next, 1 << findMSB(wanted)), 1 << VOXEL_MIPS - 1);
        bvec3 taken = equal(ivec3(axis), ivec3(0, 1, 2));
        slabs = mix(slabs, vec3(next), taken);
        widths = mix(widths, vec3(thickness), taken);
    }
    return sum;
}

// The light that a cone finds, and in alpha how much of it is blocked. It uses no cascade finer than `finest`.
vec4 traceCone(Cone cone, int finest) {
    vec4 sum = vec4(0.0);
    float t = 0.0;
    for (int cascade = max(cascadeAt(cone.origin), finest); cascade < volume.count; cascade++) {
        float exit = max(min(cascadeExit(cascade, cone.origin, cone.direction), cone.limit), t);
        sum = throughCascade(sum, cone, cascade, t, exit);
        t = exit;
    }
    return sum;
}

// How far above a surface a cone must start, in voxels. One that lies along the grid is told by its depth. Any other
// is a staircase, whose steps must be cleared.
float coneLift(vec3 normal) { return mix(1.1, 0.15, smoothstep(0.97, 0.995, maxOf(abs(normal)))); }

#endif
