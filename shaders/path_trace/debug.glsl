#extension GL_KHR_shader_subgroup_arithmetic : require
#include "path_guiding/tune.glsl"
#include "path_trace/film.glsl"
VARIANT(int, DEBUG_MODE) = 0;
void debugCost(int mode, int p, int b, bool live) {
#ifndef RAY_QUERY
    if (DEBUG_MODE == 0 || TRAINING || RETRYING) return;
    float most = subgroupMax(debugSteps.x);
    if (live && DEBUG_MODE == mode) addToRow(lightRowOf(p, b), 1e5 * vec4(debugSteps.x, most, 1.0, 0.0) / view.preExposure * view.preExposure * view.preExposure);
    if (live && DEBUG_MODE == 3) addToRow(lightRowOf(p, b), 1e5 * view.preExposure * vec4(mode == 1, mode == 2, debugSteps.y, 0.0));
    if (live && DEBUG_MODE == 4) addToRow(lightRowOf(p, b), 1e5 * view.preExposure * vec4(0.0, 0.0, mode == 1 ? 1.0 : 0.4, 0.0));
#endif
}
