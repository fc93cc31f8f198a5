// Picks among a vector's axes by selection, which a CPU does far sooner than by an index.
#ifndef AXES_GLSL
#define AXES_GLSL

// A vector with one of its axes last, and back.
vec3 withAxisLast(vec3 v, int axis) { return axis == 0 ? v.yzx : axis == 1 ? v.zxy : v; }
vec3 withAxisBack(vec3 v, int axis) { return axis == 0 ? v.zxy : axis == 1 ? v.yzx : v; }

int greatestAxis(vec3 v) { return v.x >= v.y && v.x >= v.z ? 0 : v.y >= v.z ? 1 : 2; }

#endif
