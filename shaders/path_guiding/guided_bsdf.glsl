// Samples the product of the BSDF and the guide's radiance. The diffuse lobe is warped by the guide's quadtree. A rough
// specular lobe draws a few directions of its own, and keeps one in proportion to the light there: resampled importance
// sampling, from Talbot et al. 2005, "Importance Resampling for Global Illumination".
#ifndef GUIDED_BSDF_GLSL
#define GUIDED_BSDF_GLSL

#include "path_guiding/guide.glsl"

// More gain no more than they cost.
const int GLOSSY_CANDIDATES = 2;
// The guide knows little of the lights, which next-event estimation finds for a wide lobe and not for this one. So
// every candidate also has this weight, where the guide's mean is 1.
const float DEFENSIVE_WEIGHT = 1.0;

struct BsdfSample {
    vec3 direction;
    BsdfEval f;          // `f.pdf` is the BSDF's own PDF
    float samplingPdf;   // what the estimate is divided by, guiding included; 0 if sampling failed
    ivec2 square;        // the guide's leaf that holds the direction,
    float relativePdf;   // and the guide's PDF there
    int bin;             // that leaf as a bin, or -1 if the lobe is too narrow to train it
};

// Chooses among points for sampling the specular lobe, of which `u` is the first. Returns the chosen one's weight over
// the candidates' mean, which is how many times likelier it was than without the choice.
float resampleSpecular(GuidingCell cell, Bsdf b, mat3 frame, inout vec2 u, float pick) {
    float total = 0.0, chosen = 1.0;
    vec2 first = u;
    [[unroll]] for (int k = 0; k < GLOSSY_CANDIDATES; k++) {
        // Evenly shifted, so that the candidates spread over the lobe.
        vec2 candidate = fract(first + float(k) / float(GLOSSY_CANDIDATES));
        vec3 wi = reflect(-b.wo, sampleVisibleNormal(b.wo, b.alpha, candidate));
        float weight = DEFENSIVE_WEIGHT + guideRelativePdf(cell, guideSquare(b.frame * wi * frame));
        if (sampleDiscrete(vec2(weight, total), pick) == 0) {
            u = candidate;
            chosen = weight;
        }
        total += weight;
    }
    return chosen * float(GLOSSY_CANDIDATES) / total;
}

BsdfSample sampleGuidedBsdf(GuidingCell cell, Bsdf b, vec2 u, vec2 uc) {
    BsdfSample s;
    mat3 frame = GUIDED ? guideFrame(b.frame[2]) : b.frame;
    s.direction = frame * sampleCosine(sampleGuide(cell, u, s.relativePdf, s.square));
    vec4 probabilities = lobeProbabilities(b);
    bool found = true, diffuse = choosesDiffuse(b, uc);
    bool resampled = !diffuse && guidesSpecular(b) && uc.x < probabilities.x + probabilities.y;
    float gain = resampled ? resampleSpecular(cell, b, frame, u, uc.y) : 1.0;
    if (!diffuse) {
        found = sampleGlossy(b, u, uc, s.direction);
        s.square = guideSquare(s.direction * frame);
        s.relativePdf = guideRelativePdf(cell, s.square);
    }
    s.f = evaluateBsdf(b, s.direction);
    // The lobes are combined by the balance heuristic, with the PDF that the specular one has before resampling.
    float diffusePdf = probabilities.x * max(dot(s.direction, b.frame[2]), 0.0) / PI;
    s.samplingPdf = found ? gain * (s.f.pdf + diffusePdf * (s.relativePdf - 1.0)) : 0.0;
    s.bin = diffuse || resampled ? binOf(s.square) : -1;
    return s;
}

#endif
