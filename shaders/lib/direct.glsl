// Direct light on a surface, under every shading model. All five pipelines sum lights with this.
#ifndef DIRECT_GLSL
#define DIRECT_GLSL

#include "gi/indirect.glsl"
#include "lib/area_lights.glsl"
#include "lib/classic.glsl"
#include "shadow/shadows.glsl"

// Lamps come from the tile's list, and not from the whole scene's.
VARIANT(bool, TILED) = false;
// Whether the scene has lamps of each class. All area lights count as shadowed.
VARIANT(bool, SHADOWED_LAMPS) = false;
VARIANT(bool, UNSHADOWED_LAMPS) = false;

#include "tiles/tiles.glsl"

// Light summed for each lobe of `evaluateLobes`. The classic models use the first two.
struct LightSum {
    vec3 diffuse, specular, specularSchlick, multiScatter;
    vec3 layers;
};

const LightSum NO_LIGHT = LightSum(vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0), vec3(0.0));

struct ShadingPoint {
    Surface surface;
    Bsdf bsdf;
    vec3 viewDir;
    float noise;
    bool shadowed;
    vec3 rayVisibility;   // the mean visibility of the lamps that are past the shadow budget
};

ShadingPoint prepareShading(Surface s, vec2 pixel) {
    s.roughness = max(s.roughness, MIN_RASTER_ROUGHNESS);
    vec3 viewDir = viewDirection(s.position);
    vec3 rayVisibility = INDIRECT ? texelFetch(indirectShadow, ivec2(pixel), 0).rgb : vec3(1.0);
    return ShadingPoint(s, prepareBsdf(s, viewDir, false), viewDir, pixelNoise(pixel, view.frame).x, true,
        rayVisibility);
}

void accumulate(inout LightSum sum, vec3 light, vec4 lobes, vec4 layers) {
    lobes *= layers.w;
    sum = LightSum(sum.diffuse + light * lobes.x, sum.specular + light * lobes.y, sum.specularSchlick + light * lobes.z,
        sum.multiScatter + light * lobes.w, sum.layers + light * layers.rgb);
}

void addIncident(inout LightSum sum, ShadingPoint at, Incident light) {
    if (SHADING != SHADING_PBR) {
        accumulate(sum, light.irradiance, classicLobes(at.surface, at.viewDir, light.direction), vec4(0, 0, 0, 1));
    } else {
        vec3 wi = light.direction * at.bsdf.frame;
        vec4 layers = evaluateLayers(at.bsdf, light.direction, light.sinThetaMax);
        layers.rgb += layers.w * diffuseTransmissionLobe(at.bsdf, wi);
        accumulate(sum, light.irradiance, evaluateLobes(at.bsdf, wi, light.sinThetaMax), layers);
    }
}

// How much a shadow counts. Half-Lambert wraps light past the terminator, where a map would always find shadow.
float shadowStrength(ShadingPoint at, vec3 toLight) {
    float cosine = hasFeature(DIFFUSE_TRANSMISSION) ? 1.0 : dot(at.surface.normal, toLight);
    return !at.shadowed ? 0.0 : SHADING == SHADING_HALF_LAMBERT ? smoothstep(0.0, 0.25, cosine) : float(cosine > 0.0);
}

// Where to look up a shadow. A level of detail may lie under the surface that casts the shadows, so the point is offset
// toward the light. An offset along the normal would shift all the shadows of a low sun.
vec3 shadowReceiver(ShadingPoint at, uint shadows, vec3 toLight) {
    // The offset stops growing below this cosine, or it would pass through objects that touch the surface.
    const float MIN_COSINE = 0.25;
    float lodDepth = 0.5 * view.lodError * pixelWidth(dot(at.surface.position - view.eye, view.forward));
    vec3 position = at.surface.position
        + toLight * lodDepth / max(abs(dot(at.surface.geometricNormal, toLight)), MIN_COSINE);
    if (shadows != SHADOWS_SDF) return position;
    return outOfCrease(position, at.surface.geometricNormal, at.viewDir);
}

// The normal of the side that a light's shadow is looked up on.
vec3 shadowNormal(ShadingPoint at, vec3 toLight) {
    return at.surface.geometricNormal
        * (hasFeature(DIFFUSE_TRANSMISSION) ? signOf(dot(at.surface.geometricNormal, toLight)) : 1.0);
}

void addSun(inout LightSum sum, ShadingPoint at, int index) {
    Light sun = sunAt(index);
    Incident light = fromSun(sun);
    float strength = shadowStrength(at, light.direction);
    if (strength > 0.0) {
        vec3 receiver = shadowReceiver(at, SUN_FILTER, light.direction);
        vec3 visibility = sunShadow(index, sun, receiver, shadowNormal(at, light.direction), at.viewDir, at.noise);
        light.irradiance *= mix(vec3(1.0), visibility, strength);
    }
    addIncident(sum, at, light);
}

void addSuns(inout LightSum sum, ShadingPoint at) {
    if (!hasLightFeature(SUNS)) return;
    for (int index = 0; index < (ONE_SUN ? 1 : lightCounts.suns); index++) addSun(sum, at, index);
}

// The visibility of a lamp that casts a shadow but has no shadow map: the ratio estimator over all such lamps. Heitz et
// al. 2018, "Combining Analytic Direct Illumination and Stochastic Shadows".
vec3 rayShadow(ShadingPoint at, Light lamp) {
    return INDIRECT && at.shadowed && lamp.firstShadowMap >= 0 && lamp.shadowMapCount == 0
        ? at.rayVisibility : vec3(1.0);
}

void addUnshadowedLamp(inout LightSum sum, ShadingPoint at, int index) {
    Light lamp = lightAt(index);
    Incident light = fromPunctual(lamp, at.surface.position);
    light.irradiance *= rayShadow(at, lamp);
    addIncident(sum, at, light);
}

void addShadowedLamp(inout LightSum sum, ShadingPoint at, int index) {
    Light lamp = lightAt(index);
    Incident light = fromPunctual(lamp, at.surface.position);
    if (lamp.area) light.irradiance = areaRadiance(lamp, at.surface.position);
    light.irradiance *= rayShadow(at, lamp);
    float strength = lamp.area && at.shadowed ? 1.0 : shadowStrength(at, light.direction);
    if (strength > 0.0 && maxOf(light.irradiance) > 0.0) {
        vec3 receiver = shadowReceiver(at, LAMP_FILTER, light.direction);
        vec3 visibility = lampShadow(index, lamp, receiver, shadowNormal(at, light.direction), at.viewDir, at.noise);
        light.irradiance *= mix(vec3(1.0), visibility, strength);
    }
    if (lamp.area) {
        mat3 rectangle = rectangleFrom(lamp, at.surface.position);
        float projected = projectedSolidAngle(rectangle, at.bsdf.frame);
        if (SHADING == SHADING_PBR) {
            vec4 lobes = integrateLobes(at.bsdf, rectangle, at.viewDir, projected);
            accumulate(sum, light.irradiance, lobes, integrateLayers(at.bsdf, rectangle, at.viewDir, projected));
        } else {
            // The classic models have only point lights, so use the point light that gives the same diffuse light.
            light.irradiance *= projected / max(dot(at.surface.normal, light.direction), 0.05);
            addIncident(sum, at, light);
        }
    } else if (hasLightFeature(PUNCTUAL)) {
        addIncident(sum, at, light);
    }
}

// Each class has its own loop, so that unshadowed lamps do not run the code for shadows.
void addLamps(inout LightSum sum, ShadingPoint at, vec2 pixel) {
    int list = tileStart(ivec2(pixel) / TILE_SIZE);
    ivec2 counts = TILED ? ivec2(tileWord(list), tileWord(list + 1)) : ivec2(0);
    // A tile with more lights than its list holds falls back on all of them.
    bool listed = TILED && counts.y <= TILE_CAPACITY;
    if (!listed) counts = ivec2(lightCounts.shadowedEnd, lightCounts.total) - lightCounts.suns;
    if (SHADOWED_LAMPS) {
        for (int k = 0; k < counts.x; k++) {
            addShadowedLamp(sum, at, listed ? tileWord(list + TILE_HEADER + k) : lightCounts.suns + k);
        }
    }
    if (UNSHADOWED_LAMPS) {
        for (int k = counts.x; k < counts.y; k++) {
            addUnshadowedLamp(sum, at, listed ? tileWord(list + TILE_HEADER + k) : lightCounts.suns + k);
        }
    }
}

LightSum sumLights(ShadingPoint at, vec2 pixel) {
    LightSum sum = NO_LIGHT;
    addSuns(sum, at);
    addLamps(sum, at, pixel);
    return sum;
}

// The radiance that the surface reflects of the summed light.
vec3 reflectedRadiance(ShadingPoint at, LightSum sum) {
    if (SHADING != SHADING_PBR) return classicColor(at.surface, sum.diffuse, sum.specular);
    return applyLobeColors(at.bsdf, sum.diffuse, sum.specular, sum.specularSchlick, sum.multiScatter) + sum.layers;
}

#endif
