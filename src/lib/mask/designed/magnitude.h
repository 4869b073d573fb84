/* Banks for magnitude responses: how many taps they take, and which columns. */
#ifndef RB_MASK_DESIGNED_MAGNITUDE_H
#define RB_MASK_DESIGNED_MAGNITUDE_H

#include "mask/designed/fir.h"
#include "mask/designed/sampler.h"

#define RB_MAX_DESIGNED_TAPS ((size_t)1 << 19)

typedef struct rb_magnitude_mask {
    rb_response response;
    rb_phase phase;
    size_t taps;          /* 0 for the fewest that follow the response */
    size_t max_auto_taps; /* the longest that is tried when `taps` is 0, at 48 kHz */
    bool may_blur;        /* do not warn if even that length misses the response */
} rb_magnitude_mask;

/* A cubic bank that meets the target. NULL on failure. */
rb_bank *rb_magnitude_bank(const rb_magnitude_mask *mask, const rb_target *target);

/* A bank of `columns` evenly spaced designs, for a response that is straight between them. */
rb_bank *rb_magnitude_columns(const rb_magnitude_mask *mask, size_t columns,
                              const rb_target *target);

#endif
