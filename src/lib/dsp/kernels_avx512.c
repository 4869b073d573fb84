#include "dsp/kernels.h"

#ifdef __x86_64__
#define LANES 16
#define SET rb_kernels_avx512
#define SET_NAME "avx512"
#define NARROWER (&rb_kernels_avx2)
#include "dsp/kernels_body.h"
#endif
