// How many rays a path is worth. Vorba and Křivánek 2016, "Adjoint-Driven Russian Roulette and Splitting in Light
// Transport Simulation": by the share of its pixel's light that it is expected to bring, which the guide tells. No
// choice here adds bias; the figures are those that gave the least error for the time on several scenes.
#ifndef ROULETTE_GLSL
#define ROULETTE_GLSL

#include "guide/guide.glsl"
#include "path_trace/path.glsl"

// About how bright each pixel is.
uniform texture2D brightness;

// Without the guide: the first scatterings carry most of the light, so no path is ended by chance before this many.
const int ROULETTE_FROM = 2;
// Then a path survives for sure while its throughput is above one over this. The textbook's 1 ends paths sooner, but
// adds more noise than it saves time.
const float ROULETTE_LENIENCE = 3.0;

// With the guide: a path is sure to go on, and a shadow ray to be cast, if this many like it would make the pixel.
const float PATH_LENIENCE = 5.0, SHADOW_LENIENCE = 6.0;
// The guide may be wrong, and this bounds the firefly that it then makes.
const float LEAST_SURVIVAL = 0.1;
// How many branches a path that brings a whole pixel's light is worth. At the first surface they share a camera ray.
const float FIRST_BRANCHES = 3.0, LATER_BRANCHES = 0.7;
// The guide knows the light of every bounce, and about this share of it needs more than one.
const float BEYOND_NEXT_BOUNCE = 0.4;

// What the guide expects a surface to send back along the path, of the light that scattered rays find.
float expectedLight(Cell cell, Bsdf b) { return meanOf(path.carried * b.diffuseAlbedo) * cell.scattered; }

// A path's `worth`, at its first surface.
float pixelWorth(ivec2 pixel, Cell cell, Bsdf b) {
    if (BRANCHES == 1 || (stage & GUIDE_JUDGES) == 0) return 0.0;
    // A pixel's few samples may have missed most of its light, so it is taken to have half of its cell's at least.
    float estimate = max(texelFetch(brightness, pixel, 0).r, 0.5 * expectedLight(cell, b));
    return estimate > 1e-20 ? 1.0 / estimate : 0.0;
}

int branchesWanted(Cell cell, Bsdf b) {
    // The samples from before the guide can judge are the noisiest, and it learns sooner from more rays.
    if (bounce == 0 && stage == GUIDE_LEARNS && needsCell(b)) return int(FIRST_BRANCHES);
    float wanted = (bounce == 0 ? FIRST_BRANCHES : LATER_BRANCHES) * path.worth * expectedLight(cell, b) * cell.trust;
    return int(clamp(wanted + 0.5, 1.0, float(path.spares + 1)));
}

// The chance that a path goes on with this throughput. `favour` is how much the guide favours its direction, or 0 if
// the lobe is too narrow for the guide to know what it will find.
float pathSurvival(Cell cell, vec3 throughput, float favour, bool inGlass) {
    // Radiance inside glass is diluted by its index squared, and concentrated again on the way out.
    float lenience = ROULETTE_LENIENCE * (inGlass ? DEFAULT_IOR * DEFAULT_IOR : 1.0);
    float plain = bounce < ROULETTE_FROM ? 1.0 : maxOf(throughput) * lenience;
    // A guided path's throughput is low because it heads for the light, so only this surface's albedo may count.
    if (GUIDED) plain = max(plain, maxOf(throughput) * max(favour, 1.0) / maxOf(path.carried));
    plain = min(plain, 1.0);
    if (BRANCHES == 1 || path.worth == 0.0 || favour == 0.0) return plain;
    float reachable = 1.0 - pow(BEYOND_NEXT_BOUNCE, float(bouncesLeft));
    float learned = PATH_LENIENCE * path.worth * meanOf(throughput) * favour * cell.scattered * reachable;
    return mix(plain, clamp(learned, LEAST_SURVIVAL, 1.0), cell.trust);
}

// The chance that a shadow ray is cast. Its mean square decides (Rath et al. 2022, "EARS"), hence the root of how often
// such rays arrive. The first surface casts them all, since a cell is too coarse for the shadows that are in view.
float shadowSurvival(Cell cell, int queue, vec3 light) {
    if (BRANCHES == 1 || path.worth == 0.0 || bounce == 0) return 1.0;
    float share = path.worth * meanOf(light) * sqrt(cell.visibility[queue - QUEUE_SUNS]);
    return clamp(SHADOW_LENIENCE * share, LEAST_SURVIVAL, 1.0);
}

#endif
