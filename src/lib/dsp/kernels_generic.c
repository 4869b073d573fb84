/* Four lanes: SSE2 on x86-64, NEON on ARM64, and plain arithmetic elsewhere. */
#define LANES 4
#define SET rb_kernels_generic
#define SET_NAME "generic"
#define NARROWER NULL
#include "dsp/kernels_body.h"
