/* A measured mask may be a sum of layers that move in different ways: its direct sound, whose
 * arrival slides in time; the rest, which is mixed; and a tail that stays still. */
#ifndef RB_MASK_MEASURED_LAYER_H
#define RB_MASK_MEASURED_LAYER_H

#include "mask/bank.h"
#include "mask/space.h"

#define RB_ARRIVAL_STEPS 32 /* of a sample, between which a delay's taps are interpolated */

/* A delay that follows a bank. At any point it is the weighted sum of the columns' own. */
typedef struct rb_arrivals {
    rb_space *space; /* whose weights add up to 1 */
    size_t channels;
    size_t onset;            /* the tap at which the bank's sound arrives */
    double earliest, latest; /* it is held between these; the first is at least RB_DELAY_CENTRE */
    double delay[];          /* samples, for each channel of each column */
} rb_arrivals;

void rb_arrivals_free(rb_arrivals *arrivals);

/* All the layers of a mask have the same origin. */
typedef struct rb_layer {
    rb_bank *bank;
    rb_space *space;       /* NULL if the bank has one column */
    rb_arrivals *arrivals; /* or NULL */
    size_t source_step;    /* channels from those of one source to the next's; 0 if they share */
    double faintness; /* dB by which it is always under the whole mask, and may be less exact */
} rb_layer;

void rb_layer_release(rb_layer *layer);

/* Both count the delay. */
size_t rb_layer_taps(const rb_layer *layer);
size_t rb_layer_bytes(const rb_layer *layer);

/* Adds the layer's taps at a point, or those of one column. */
void rb_layer_add_mask(const rb_layer *layer, size_t source, size_t channel, const double *point,
                       float *taps);
void rb_layer_add_column(const rb_layer *layer, size_t column, size_t channel, float weight,
                         float *taps);

#endif
