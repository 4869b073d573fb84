/* Masks from a formula for the gain in dB. */
#ifndef RB_MASK_DESIGNED_RESPONSE_H
#define RB_MASK_DESIGNED_RESPONSE_H

#include "formula/formula.h"
#include "mask/designed/magnitude.h"

/* The formula's variables are f, in Hz, and p. `taps` may be 0. NULL on failure. */
rb_bank *rb_response_bank(rb_formula *formula, rb_phase phase, size_t taps,
                          const rb_target *target);

#endif
