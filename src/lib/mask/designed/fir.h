/* From a magnitude response to taps, by frequency sampling. */
#ifndef RB_MASK_DESIGNED_FIR_H
#define RB_MASK_DESIGNED_FIR_H

#include "mask/designed/gains.h"
#include "mask/designed/grid.h"

typedef enum rb_phase {
    RB_PHASE_LINEAR,
    RB_PHASE_MINIMUM
} rb_phase;

typedef struct rb_fir {
    const rb_response *response;
    rb_phase phase;
    rb_grids *grids;
    size_t rational_grid; /* its size, to design from the roots; or 0 */
    bool slides;          /* the length changes with the point, so the taps must be smooth in it */
} rb_fir;

/* A length need not be whole. This is how many taps it takes: an odd number for linear phase. */
size_t rb_fir_count(rb_phase phase, double length);

/* The tap that means no delay. */
static inline size_t rb_fir_origin(rb_phase phase, size_t taps)
{
    return phase == RB_PHASE_LINEAR ? (taps - 1) / 2 : 0;
}

/* Writes rb_fir_count() taps for the response at a point. */
bool rb_fir_design(const rb_fir *fir, rb_setting point, double length, float *taps);

#endif
