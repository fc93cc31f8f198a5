#version 460
// Gathers light at the points of the pixels' grid, from the voxels.

#include "gi/gather_kernel.glsl"
#include "voxels/volume_gathering.glsl"

vec3 lightVisibility(int queue, int index, LightSample lightSample) { return volumeVisibility(lightSample); }

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= pointCount()) return;
    if (beginPoint(index)) {
        gatherBounce();
        sampleLights(purpose, false);
    }
    storeResult(index);
}
