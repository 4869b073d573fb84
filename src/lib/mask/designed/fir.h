/* From a magnitude response to taps, by frequency sampling. */
#ifndef RB_MASK_DESIGNED_FIR_H
#define RB_MASK_DESIGNED_FIR_H

#include "base/error.h"

#define RB_MAX_NULLS 12

typedef enum rb_phase {
    RB_PHASE_LINEAR,
    RB_PHASE_MINIMUM
} rb_phase;

/* Gains at `count` frequencies. A response names the frequencies above 0 where it passes through
 * zero, since a logarithm on a grid cannot find the minimum phase of those. */
typedef struct rb_gains {
    size_t count;
    const double *hz;
    double *gain;
    size_t null_count;
    double null_hz[RB_MAX_NULLS];
} rb_gains;

/* A magnitude response that depends on the position. */
typedef struct rb_response {
    /* Fills in the gains, which are finite and not negative, and any nulls. */
    bool (*evaluate)(void *context, double position, rb_gains *gains, rowband_error *error);
    void *context;
    size_t pieces;  /* as in rb_column_maker */
    bool equalizes; /* its cuts are levels to be met, not a stopband */
} rb_response;

typedef struct rb_fir rb_fir;

rb_fir *rb_fir_new(size_t taps, rb_phase phase, double rate, rowband_error *error);
void rb_fir_free(rb_fir *fir);

size_t rb_fir_origin(const rb_fir *fir);

/* Writes the taps for the response at a position. */
bool rb_fir_design(rb_fir *fir, const rb_response *response, double position, float *taps,
                   rowband_error *error);

/* Where a design is furthest from what was asked. */
typedef struct rb_misfit {
    double
        excess; /* over what is allowed: 0.1 dB in the passband, and 0.01 of full gain below it */
    double hz, wanted, got;
} rb_misfit;

/* Compares `count` taps with the response at a position, and replaces `worst` if they fit worse
 * than that. To see between the bins that they were designed on, use an rb_fir of more taps. */
bool rb_fir_compare(rb_fir *fir, const rb_response *response, double position, const float *taps,
                    size_t count, rb_misfit *worst, rowband_error *error);

#endif
