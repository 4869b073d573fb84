/* Cutting long responses into heads that move, and one tail that stands in for all their own. They
 * are taken one at a time, so that the whole set need never be in memory. */
#ifndef RB_MASK_MEASURED_STILL_TAIL_H
#define RB_MASK_MEASURED_STILL_TAIL_H

#include "base/limits.h"
#include "mask/bank.h"

typedef struct rb_tail_request {
    double rate;
    double moving; /* seconds of each response to keep, from its origin; INFINITY for all */
    /* For each source, the column whose tail it keeps. */
    size_t sources, resting_column[RB_MAX_CHANNELS];
} rb_tail_request;

typedef struct rb_tail_cut {
    rb_bank *heads;
    /* One column, with the channels of each source in turn and the same origin; or NULL. */
    rb_bank *tail;
    size_t fade_start;
    double energy, error; /* of the whole set, and of what the first source's tail changes in it */
} rb_tail_cut;

/* The taps that each head has. If that is all of them, there is no tail. */
size_t rb_head_taps(const rb_tail_request *request, size_t columns, size_t origin, size_t taps);

/* Makes silent banks. The caller frees them, even on failure. */
bool rb_tail_cut_init(rb_tail_cut *cut, const rb_tail_request *request, size_t columns,
                      size_t channels, size_t origin, size_t taps, rowband_error *error);

/* Each takes a whole response. The tails come first. */
void rb_take_tail(rb_tail_cut *cut, size_t source, size_t channel, const float *taps);
void rb_take_head(rb_tail_cut *cut, size_t column, size_t channel, const float *taps);

/* All of that, for a bank that is in memory and is long enough to have a tail. */
bool rb_cut_tail(const rb_bank *bank, const rb_tail_request *request, rb_tail_cut *cut,
                 rowband_error *error);

#endif
