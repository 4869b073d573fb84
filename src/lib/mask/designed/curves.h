/* Masks from curves of gain against frequency. */
#ifndef RB_MASK_DESIGNED_CURVES_H
#define RB_MASK_DESIGNED_CURVES_H

#include "mask/designed/magnitude.h"
#include "text/table.h"

typedef struct rb_curve_mask {
    const rb_table *curves; /* as from rb_curve_parse() */
    size_t count;
    rb_phase phase;
    size_t taps; /* may be 0 */
} rb_curve_mask;

/* A column for each curve. Between its points a curve is straight in dB over log frequency, and
 * beyond them it holds. NULL on failure. */
rb_bank *rb_curves_bank(const rb_curve_mask *mask, const rb_target *target);

#endif
