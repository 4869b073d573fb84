/* Cutting a mask into sections, whose partitions grow along it: non-uniform partitioning.
 *
 * The first section, the head, has blocks of N frames and answers at once. The others are the tail,
 * where longer blocks cost less a frame. One with blocks of B starts at tap 2B - N or later. Its
 * output is then not due until a whole B after its input is in, and its work can be spread over
 * that time. Every way to cut is priced with the cost model, and the cheapest is taken.
 *
 * A throw across a long bank costs far more than the usual motion. Where there are deadlines that
 * burst has a price too, which leads to longer blocks, since they spread it over more callbacks.
 *
 * The caller's block is only a hint. N is a part of it where that costs less, as it does when the
 * mask moves far in a block. And since a host may call with fewer frames than it said, the head's
 * taps are also cut into short partitions, the short head, which then stands in for it. */
#ifndef RB_ENGINE_PREPARE_LAYOUT_H
#define RB_ENGINE_PREPARE_LAYOUT_H

#include "engine/prepare/workload.h"

#define RB_MAX_SECTIONS 9

typedef struct rb_layout {
    size_t sections;
    rb_tap_range range[RB_MAX_SECTIONS];
    double usual, burst; /* costs a frame */
    double cost;         /* both, weighed together */
} rb_layout;

/* The cheapest with a head of exactly this block. */
rb_layout rb_layout_with_head(const rb_workload *load, size_t block);

/* The cheapest for calls of `block` frames, with a head's block of no more than `longest`. */
rb_layout rb_layout_for_calls(const rb_workload *load, size_t block, size_t longest);

/* The short head's block, which divides the head's; or 0 if it would not pay. */
size_t rb_short_head_block(rb_tap_range head);

#endif
