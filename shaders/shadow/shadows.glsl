// A light's visibility at a point: selects a sun's cascade or sets up a lamp's cube, and finds the light's apparent
// size.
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

vec3 sunShadow(int index, Light sun, vec3 position, vec3 geometricNormal, vec3 viewDir, float noise) {
    // A lone sun with no map has no filter.
    if (SUN_FILTER == SHADOWS_OFF || !ONE_SUN && sun.firstShadowMap < 0) return vec3(1.0);
    if (SUN_FILTER == SHADOWS_SDF) {
        return vec3(fieldShadow(position, geometricNormal, -sun.axis, 1e30, LightCone(sun.radius, 1.0), noise));
    }
    mat3 frame = lightFrame(sun);
    Receiver r;
    r.sun = true;
    r.uvScaleOffset = vec4(0.0);
    r.position = position * frame;
    r.normal = geometricNormal * frame;
    r.toEye = viewDir * frame;
    // In a wide scene, the finer cascades are not as deep as the last.
    vec4 toDepths = sunRow(index, 0);
    float tangent = sun.radius * inversesqrt(1.0 - square(sun.radius));
    r.lightDisc = mat2x3(tangent);
    vec2 depths = r.position.z * toDepths.xz + toDepths.yw;
    vec2 casterRanges = SUN_FILTER == SHADOWS_PCSS ? max((depths - 1.0) / toDepths.xz, 0.0) : vec2(0.0);
    float withinDepth = float(depths.x == saturate(depths.x));

    // Blends the cascades, finest first: each takes the remaining weight, fading out toward its edge. The last covers
    // the scene. A penumbra may take up this fraction of a cascade's width.
    const float MARGIN = 0.12;
    vec3 visibility = vec3(0.0);
    float remaining = 1.0;
    int cascade = -1;
    do {
        // Find the finest cascade after the previous one that contains the point.
        int after = cascade;
        float weight = 1.0;
        [[unroll]] for (int k = MAX_CASCADES - 1; k >= 0; k--) {
            vec4 uvScaleOffset = sunRow(index, FIRST_CASCADE_ROW + k);
            vec2 margin = min(casterRanges.x * tangent * uvScaleOffset.xy, MARGIN) + 8.0 / shadow.sunSize;
            vec2 inside = 0.5 - margin - abs(r.position.xy * uvScaleOffset.xy + uvScaleOffset.zw - 0.5);
            float fade = k + 1 >= sun.shadowMapCount
                ? 1.0 : withinDepth * saturate(min(inside.x, inside.y) / CASCADE_FADE);
            bool selected = k == MAX_CASCADES - 1 || k > after && fade > 0.0;
            r.uvScaleOffset = selected ? uvScaleOffset : r.uvScaleOffset;
            weight = selected ? fade : weight;
            cascade = selected ? k : cascade;
        }
        r.map = sun.firstShadowMap + cascade;
        r.texelSize = 1.0 / (shadow.sunSize * min(r.uvScaleOffset.x, r.uvScaleOffset.y));
        float maxFitting = MARGIN / max(tangent * max(r.uvScaleOffset.x, r.uvScaleOffset.y), 1e-9);
        bool last = cascade + 1 >= sun.shadowMapCount;
        r.toDepth = last ? toDepths.zw : toDepths.xy;
        r.maxPenumbra = last ? casterRanges.y : min(casterRanges.x, maxFitting);
        vec3 hue = vec3(cascade == 0 || cascade == 3, cascade == 1 || cascade == 3, cascade == 2);
        vec3 tint = SHOW_CASCADES ? 0.2 + 0.8 * hue : vec3(1.0);
        // Always true. The branch stops Mesa 22.3's lavapipe from adding again to a finished pixel while its neighbour
        // loops on.
        if (remaining * weight > 0.0) visibility += remaining * weight * tint * filterShadow(r, SUN_FILTER, noise);
        remaining *= 1.0 - weight;
    } while (remaining > 0.0);
    return visibility;
}

vec3 lampShadow(int index, Light lamp, vec3 position, vec3 geometricNormal, vec3 viewDir, float noise) {
    if (LAMP_FILTER == SHADOWS_OFF || lamp.shadowMapCount == 0) return vec3(1.0);
    if (LAMP_FILTER == SHADOWS_SDF) {
        Incident light = fromPunctual(lamp, position);
        // A rectangle is taken as the disc of its area.
        float radius = lamp.area ? 2.0 * sqrt(lamp.shape.x * lamp.shape.y / PI) : lamp.radius;
        float facing = lamp.area ? max(-dot(light.direction, lamp.axis), 1e-3) : 1.0;
        LightCone cone = LightCone(min(radius / light.distance, 1.0), facing);
        float tMax = light.distance - (lamp.area ? 0.0 : lamp.radius);
        return vec3(fieldShadow(position, geometricNormal, light.direction, tMax, cone, noise));
    }
    mat3 frame = lightFrame(lamp);
    Receiver r;
    r.sun = false;
    r.position = (position - lamp.position) * frame;
    r.normal = geometricNormal * frame;
    r.toEye = viewDir * frame;
    r.map = lamp.firstShadowMap;
    r.faces = lamp.shadowMapCount;
    r.uvScaleOffset = vec4(0.5 / lamp.tanHalfFov);
    r.texelSize = maxOf(abs(r.position)) * 2.0 * lamp.tanHalfFov / shadow.lampSize;
    r.toDepth = vec2(lightRow(index, FIRST_CASCADE_ROW).x);
    r.inverseFar = 1.0 / lamp.far;
    // A rectangle is taken as the ellipse of its area, as the point sees it.
    vec3 ray = normalizeOr(r.position, vec3(0, 0, 1));
    vec2 radii = lamp.shape * 2.0 / sqrt(PI);
    r.lightDisc = lamp.area ? mat2x3((vec3(1, 0, 0) - ray * ray.x) * radii.x, (vec3(0, 1, 0) - ray * ray.y) * radii.y)
        : mat2x3(basisAround(ray)) * max(lamp.radius, 0.01 * r.texelSize);
    // The blocker search covers casters up to three quarters of the way to the light.
    r.maxPenumbra = min(3.0, 0.8 * length(r.position)
        / max(max(length(r.lightDisc[0]), length(r.lightDisc[1])), 1e-12));
    return filterShadow(r, LAMP_FILTER, noise);
}

#endif
