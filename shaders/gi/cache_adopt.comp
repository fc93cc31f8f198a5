#version 460
// Makes the visits with the highest priorities in each cell the points where that cell next gathers light.

#include "gi/cache.glsl"
#include "lib/tables.glsl"

layout(local_size_x = PATHS_PER_TILE) in;

UINT_TABLE(visits);
UINT_TABLE(pointCounts);

layout(push_constant) uniform AdoptConstants { int countRow; };

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= int(tableRow(pointCounts, countRow).w)) return;
    uvec4 positionRow = tableRow(visits, 2 * index), normalRow = tableRow(visits, 2 * index + 1);
    int slot = int(positionRow.w), point = pointOf(normalRow.w);
    if (slot < 0 || normalRow.w == 0u) return;
    if (imageLoad(cacheKeys, slotAt(slot, FIRST_PRIORITY + point)).x != normalRow.w) return;
    vec4 stored = vec4(uintBitsToFloat(positionRow.xyz), packPointNormal(uintBitsToFloat(normalRow.xyz)));
    imageStore(cacheCells, slotAt(slot, FIRST_POINT + point), stored);
}
