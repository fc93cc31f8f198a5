// The PDFs with which next-event estimation would have sampled what a scattered ray has found, for MIS.
#ifndef LIGHT_PDFS_GLSL
#define LIGHT_PDFS_GLSL

#include "path_trace/emitter_sampling.glsl"
#include "path_trace/environment_sampling.glsl"
#include "path_trace/light_tree.glsl"
#include "path_trace/path.glsl"
#include "path_trace/reservoir.glsl"

// The first surface takes its point on an emitter from `reservoirs`.
VARIANT(bool, RESAMPLED) = false;

// That of sampling the environment by its brightness.
float highlightPdf(vec3 direction) { return hasQueue(QUEUE_ENVIRONMENT) ? environmentPdf(direction) : 0.0; }

// That of sampling the emitter which the path's ray has hit.
float emitterPdfAt(Hit hit) {
    Triangle t = triangleAt(hit.instance, hit.triangle);
    float pmf = pmfByPower(t);
    if (LIGHT_TREE) {
        bool emits = materialRow(ROW_ABSORPTION).w > 0.0;
        int leaf = int(tableRow(emitters, emits ? emitterOf(t, hit.triangle) : 0).w);
        pmf = lightTreePmf(path.origin, path.previousNormal, emits ? leaf : -1);
    }
    float pdf = pmf * trianglePdf(path.origin, t, hit.t, dot(path.direction, unitNormalOf(t, -path.direction)));
    return pdf * (RESAMPLED && path.depth == 1 ? RESAMPLED_PDF_SCALE : 1.0);
}

#endif
