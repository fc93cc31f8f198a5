// Most rays hit something opaque, so a first pass traces them all with no thought of alpha or glass. It lists the few
// that hit a surface which may let them through, and a second pass of the same kernel traces those again, layer by
// layer.
#ifndef RETRIES_GLSL
#define RETRIES_GLSL

#include "path_trace/queues.glsl"

// This is the second pass.
VARIANT(bool, RETRYING) = false;

// The list, as the first pass writes it and as the second reads it. Each queue has `capacity` words.
layout(std430) writeonly buffer Retries { int words[]; } retries;
WORD_TABLE(retried);

// The place in its queue of the ray that this invocation traces.
int slotToTrace(out bool live) {
    int slot = incomingSlot(live);
    return RETRYING ? int(tableWord(retried, queue * capacity + slot)) : slot;
}

void retry(int slot) { retries.words[queue * capacity + append(queue)] = slot; }

#endif
