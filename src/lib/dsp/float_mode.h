/* Denormal numbers are up to a hundred times slower, and a decaying sound ends in them. */
#ifndef RB_DSP_FLOAT_MODE_H
#define RB_DSP_FLOAT_MODE_H

#include <stdint.h>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

typedef uint64_t rb_float_mode;

static inline void rb_set_float_mode(rb_float_mode mode)
{
#if defined(__SSE__)
    _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
    (void)mode;
#endif
}

/* Returns the caller's mode, to be set again afterwards. */
static inline rb_float_mode rb_flush_denormals(void)
{
    rb_float_mode mode = 0;
#if defined(__SSE__)
    mode = _mm_getcsr();
    rb_set_float_mode(mode | 0x8040); /* flush to zero; denormals are zero */
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    rb_set_float_mode(mode | 1U << 24);
#endif
    return mode;
}

#endif
