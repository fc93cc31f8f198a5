// Which kinds of light get shadow rays.
#ifndef QUEUE_BITS_GLSL
#define QUEUE_BITS_GLSL

#include "lib/common.glsl"

// A bit for each queue that is in use, other than QUEUE_PATHS.
VARIANT(uint, QUEUES) = 0u;
#define hasQueue(queue) ((QUEUES >> (queue) & 1u) != 0u)

#endif
