#include "dsp/kernels.h"

#include <stdlib.h>
#include <string.h>

const rb_kernels *rb_kernels_best(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                    __builtin_cpu_supports("avx512vl");
        return wide ? &rb_kernels_avx512 : &rb_kernels_avx2;
    }
#endif
    return &rb_kernels_generic;
}

const rb_kernels *rb_kernels_chosen(rowband_error *error)
{
    const char *name = getenv("ROWBAND_SIMD");
    const rb_kernels *best = rb_kernels_best();
    if (!name || !*name)
        return best;
    for (const rb_kernels *set = best; set; set = set->narrower)
        if (strcmp(set->name, name) == 0)
            return set;
    rb_fail(error, ROWBAND_ERROR_ARGUMENT,
            "ROWBAND_SIMD is '%.40s', but this processor runs only generic%s%s; use one of those "
            "or unset it",
            name, best->lanes >= 8 ? ", avx2" : "", best->lanes >= 16 ? ", avx512" : "");
    return NULL;
}

const rb_kernels *rb_kernels_for(const rb_kernels *kernels, size_t bins)
{
    /* The kernels take four rows at a time. */
    while (bins < 4 * kernels->lanes)
        kernels = kernels->narrower;
    return kernels;
}
