/* Partitioned convolution through a frequency-domain delay line, in its two usual ways.
 *
 * A section's taps are cut into partitions of one block each, and partition q acts q blocks late.
 * The delay line holds a spectrum for each of those delays, so that a block takes one FFT in, a
 * product for each partition, and one FFT out.
 *
 * A conv chooses its mask as the sound goes in. So it multiplies a block by every partition at
 * once, and the line holds the sums that are still to come out: overlap-add. A comb chooses as the
 * sound comes out. So its line holds past input, which meets the mask only then: overlap-save. */
#ifndef RB_ENGINE_RUN_DELAY_LINE_H
#define RB_ENGINE_RUN_DELAY_LINE_H

#include "engine/run/state.h"

/* A spectrum in a route's line, `delay` blocks from this block's. */
static inline float *rb_delay_line_at(const rb_section_state *state, const rb_route *route,
                                      size_t delay)
{
    size_t slot = state->slot + delay;
    slot -= slot >= state->slots ? state->slots : 0;
    size_t index = (size_t)(route - state->signals->route) * state->slots + slot;
    return state->delay_line + index * rb_spectrum_size(&state->section->partitions);
}

/* Moves every route's line on by a block. */
void rb_delay_line_advance(rb_section_state *state);

/* Overlap-add */

/* The spectrum of the block's input and then silence, times `weights` unless they are NULL. */
void rb_transform_block(rb_section_state *state, const rb_route *route, const float *weights,
                        float *spectrum);

/* The partitions that this block adds to. Part of a block adds only to the sum that is due now. */
static inline size_t rb_sums_reached(const rb_section_state *state)
{
    return state->filled == state->frames ? state->section->partitions.count : 1;
}

/* The sum for a delay as earlier blocks left it. The longest has had nothing yet, and is NULL. */
static inline const float *rb_old_sum(const rb_section_state *state, const rb_route *route,
                                      size_t delay)
{
    bool longest = delay + 1 == state->section->partitions.count;
    return longest ? NULL : rb_delay_line_at(state, route, delay);
}

/* Where this block puts it. The sum that is due now goes to state->sum, and the longest delay takes
 * over its slot. */
static inline float *rb_new_sum(const rb_section_state *state, const rb_route *route, size_t delay)
{
    return delay == 0 ? state->sum : rb_delay_line_at(state, route, delay);
}

/* Adds inputs[i] times the partitions of term first + i to the sums, for i < count <= RB_BATCH. */
void rb_add_products(rb_section_state *state, const rb_route *route, const float *const *inputs,
                     size_t first, size_t count);

/* Overlap-save */

/* Puts the spectrum of the block's input and the block before it in the line. */
void rb_transform_window(rb_section_state *state, const rb_route *route);

/* out = the line's inputs times the partitions of a term. */
void rb_filter_by_term(rb_section_state *state, const rb_route *route, size_t term, float *out);

/* The same for `count` <= RB_BATCH + 1 terms from `first`. */
void rb_filter_by_terms(rb_section_state *state, const rb_route *route, size_t first, size_t count,
                        float *const *outs);

#endif
