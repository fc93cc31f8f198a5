#version 460
// Makes the visit with the highest priority in each cell the point where that cell next gathers light.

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
    int slot = int(positionRow.w);
    if (slot < 0 || normalRow.w == 0u || imageLoad(cacheKeys, slotAt(slot, PRIORITY)).x != normalRow.w) return;
    float updated = imageLoad(cacheCells, slotAt(slot, CELL_POINT)).w;
    imageStore(cacheCells, slotAt(slot, CELL_POINT), vec4(uintBitsToFloat(positionRow.xyz), updated));
    imageStore(cacheCells, slotAt(slot, CELL_NORMAL), vec4(uintBitsToFloat(normalRow.xyz), 0.0));
}
