/* Banks for magnitude responses: how many taps they take, and which columns. */
#ifndef RB_MASK_DESIGNED_MAGNITUDE_H
#define RB_MASK_DESIGNED_MAGNITUDE_H

#include "mask/designed/fir.h"
#include "mask/designed/sampler.h"

#define RB_MAX_DESIGNED_TAPS ((size_t)1 << 19)

typedef struct rb_filter {
    rb_response response;
    rb_phase phase;
    size_t taps;         /* 0 for the fewest that follow the response */
    size_t most_default; /* the most that 0 gives at 48 kHz */
    bool may_blur;       /* a response that `most_default` cannot follow needs no warning */
} rb_filter;

/* A cubic bank that meets the target. NULL on failure. */
rb_bank *rb_filter_bank(const rb_filter *filter, const rb_target *target);

/* A bank of `columns` evenly spaced designs, for a response that is straight between them. */
rb_bank *rb_filter_columns(const rb_filter *filter, size_t columns, const rb_target *target);

#endif
