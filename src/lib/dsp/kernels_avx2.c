#include "dsp/kernels.h"

#ifdef __x86_64__
#define LANES 8
#define SET rb_kernels_avx2
#define SET_NAME "avx2"
#define NARROWER (&rb_kernels_generic)
#include "dsp/kernels_body.h"
#endif
