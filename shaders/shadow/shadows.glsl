// A light's shadow at a point: which of a sun's cascades or a lamp's faces has it, and how wide the light looks there.
#ifndef SHADOWS_GLSL
#define SHADOWS_GLSL

#include "lib/lights.glsl"
#include "sdf/field.glsl"
#include "shadow/filters.glsl"

// A `Shadows` filter for suns, and one for lamps.
VARIANT(uint, SUN_FILTER) = SHADOWS_OFF;
VARIANT(uint, LAMP_FILTER) = SHADOWS_OFF;
VARIANT(bool, SHOW_CASCADES) = false;

// Nearly every scene has one sun at most. Its record then comes as uniforms, which cost far less to read than a table.
VARIANT(bool, ONE_SUN) = false;
layout(std140) uniform SunBlock { vec4 words[LIGHT_ROWS]; } onlySun;

#define sunRow(index, row) (ONE_SUN ? onlySun.words[row] : lightRow(index, row))

Light sunAt(int index) { return unpackRows(sunRow, index); }

vec3 sunShadow(int index, Light sun, vec3 position, vec3 faceNormal, float noise) {
    // A lone sun with no map has no filter.
    if (SUN_FILTER == SHADOWS_OFF || !ONE_SUN && sun.firstMap < 0) return vec3(1.0);
    if (SUN_FILTER == SHADOWS_SDF) {
        return vec3(fieldShadow(position, faceNormal, -sun.axis, 1e30, Beam(sun.radius, 1.0), noise));
    }
    mat3 frame = lightFrame(sun);
    Receiver r;
    r.sun = true;
    r.toMap = vec4(0.0);
    r.position = position * frame;
    r.normal = faceNormal * frame;
    // In a wide scene, the finer cascades are not as deep as the last.
    vec4 toDepths = sunRow(index, 0);
    float tangent = sun.radius * inversesqrt(1.0 - square(sun.radius));
    r.source = mat2x3(tangent);
    vec2 depths = r.position.z * toDepths.xz + toDepths.yw;
    vec2 casterRanges = SUN_FILTER == SHADOWS_PCSS ? max((depths - 1.0) / toDepths.xz, 0.0) : vec2(0.0);
    float withinDepth = float(depths.x == saturate(depths.x));

    // Each cascade, finest first, takes what is left of the point, less toward its edge. The last covers the scene.
    // A penumbra may take up this share of a cascade's width.
    const float MARGIN = 0.12;
    vec3 open = vec3(0.0);
    float left = 1.0;
    int cascade = -1;
    do {
        // The finest after the last one that has the point.
        int after = cascade;
        float share = 1.0;
        [[unroll]] for (int k = MAX_CASCADES - 1; k >= 0; k--) {
            vec4 toMap = sunRow(index, FIRST_CASCADE_ROW + k);
            vec2 margin = min(casterRanges.x * tangent * toMap.xy, MARGIN) + 8.0 / shadow.sunSize;
            vec2 inside = 0.5 - margin - abs(r.position.xy * toMap.xy + toMap.zw - 0.5);
            float own = k + 1 >= sun.maps ? 1.0 : withinDepth * saturate(min(inside.x, inside.y) / CASCADE_FADE);
            bool takes = k == MAX_CASCADES - 1 || k > after && own > 0.0;
            r.toMap = takes ? toMap : r.toMap;
            share = takes ? own : share;
            cascade = takes ? k : cascade;
        }
        r.map = sun.firstMap + cascade;
        r.texel = 1.0 / (shadow.sunSize * min(r.toMap.x, r.toMap.y));
        float fitting = MARGIN / max(tangent * max(r.toMap.x, r.toMap.y), 1e-9);
        bool last = cascade + 1 >= sun.maps;
        r.toDepth = last ? toDepths.zw : toDepths.xy;
        r.widest = last ? casterRanges.y : min(casterRanges.x, fitting);
        vec3 hue = vec3(cascade == 0 || cascade == 3, cascade == 1 || cascade == 3, cascade == 2);
        vec3 tint = SHOW_CASCADES ? 0.2 + 0.8 * hue : vec3(1.0);
        // Always so. Without it Mesa 22.3's lavapipe sums again for a finished pixel while its neighbour goes on.
        if (left * share > 0.0) open += left * share * tint * filtered(r, SUN_FILTER, noise);
        left *= 1.0 - share;
    } while (left > 0.0);
    return open;
}

vec3 lampShadow(int index, Light lamp, vec3 position, vec3 faceNormal, float noise) {
    if (LAMP_FILTER == SHADOWS_OFF || lamp.maps == 0) return vec3(1.0);
    if (LAMP_FILTER == SHADOWS_SDF) {
        Incident light = fromPunctual(lamp, position);
        // A rectangle is taken as the disc of its area.
        float radius = lamp.area ? 2.0 * sqrt(lamp.shape.x * lamp.shape.y / PI) : lamp.radius;
        float facing = lamp.area ? max(-dot(light.direction, lamp.axis), 1e-3) : 1.0;
        Beam beam = Beam(min(radius / light.distance, 1.0), facing);
        float clear = light.distance - (lamp.area ? 0.0 : lamp.radius);
        return vec3(fieldShadow(position, faceNormal, light.direction, clear, beam, noise));
    }
    mat3 frame = lightFrame(lamp);
    Receiver r;
    r.sun = false;
    r.position = (position - lamp.position) * frame;
    r.normal = faceNormal * frame;
    r.map = lamp.firstMap;
    r.faces = lamp.maps;
    r.toMap = vec4(0.5 / lamp.mapTangent);
    r.texel = maxOf(abs(r.position)) * 2.0 * lamp.mapTangent / shadow.lampSize;
    r.toDepth = vec2(lightRow(index, FIRST_CASCADE_ROW).x);
    r.depth = 1.0 / lamp.reach;
    // A rectangle is taken as the ellipse of its area, as the point sees it.
    vec3 ray = normalizeOr(r.position, vec3(0, 0, 1));
    vec2 radii = lamp.shape * 2.0 / sqrt(PI);
    r.source = lamp.area ? mat2x3((vec3(1, 0, 0) - ray * ray.x) * radii.x, (vec3(0, 1, 0) - ray * ray.y) * radii.y)
        : mat2x3(basisAround(ray)) * max(lamp.radius, 0.01 * r.texel);
    // Blockers are sought from three quarters of the way to the light.
    r.widest = min(3.0, 0.8 * length(r.position) / max(max(length(r.source[0]), length(r.source[1])), 1e-12));
    return filtered(r, LAMP_FILTER, noise);
}

#endif
