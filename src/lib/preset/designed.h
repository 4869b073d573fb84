/* The readers behind rb_read_designed_mask, one for each source but `sofa` (measured.h). Each
 * checks the mask's keys, and gives NULL on failure. */
#ifndef RB_PRESET_DESIGNED_H
#define RB_PRESET_DESIGNED_H

#include "mask/designed/fir.h"
#include "mask/designed/sampler.h"
#include "preset/readers.h"

typedef struct rb_designed_source {
    const char *name;
    const char *const *keys; /* its name first; NULL for `shape`, where each kind has its own */
    rb_bank *(*read)(const rb_reader *reader, const rb_node *mask, const rb_target *target);
    bool forecasts; /* it heeds target->forecast */
} rb_designed_source;

/* NULL if the mask's taps are written out, or it names no source. */
const rb_designed_source *rb_designed_source_of(const rb_node *mask);

rb_bank *rb_read_shape(const rb_reader *reader, const rb_node *mask, const rb_target *target);
rb_bank *rb_read_curves(const rb_reader *reader, const rb_node *mask, const rb_target *target);
rb_bank *rb_read_impulses(const rb_reader *reader, const rb_node *mask, const rb_target *target);

/* Reads `taps`, scaled from the `rate` that they were counted at, and `phase`. */
bool rb_read_taps_and_phase(const rb_reader *reader, const rb_node *mask, size_t *taps,
                            rb_phase *phase);

/* Fails if the mask has `key`, which this source cannot use for the reason `why`. */
bool rb_refuse_key(const rb_reader *reader, const rb_node *mask, const char *key, const char *why);

/* Passes a bank through; if it is NULL, puts the node's place on the error. */
rb_bank *rb_located(const rb_reader *reader, const rb_node *node, rb_bank *bank);

#endif
