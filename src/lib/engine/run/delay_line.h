/* Partitioned convolution through a frequency-domain delay line, in its two usual ways.
 *
 * A section's taps are cut into partitions of one block each, and partition q acts q blocks late.
 * The delay line holds a spectrum for each of those delays, so that a block takes one FFT in, a
 * product for each partition, and one FFT out.
 *
 * A conv chooses its mask as the sound goes in. So it multiplies a block by every partition at
 * once, and each output has a line of the sums that are still to come out: overlap-add. Part of a
 * block is added as if the rest were silent. A comb chooses as the sound comes out. So each input
 * has a line of its past, which meets the mask only then: overlap-save. */
#ifndef RB_ENGINE_RUN_DELAY_LINE_H
#define RB_ENGINE_RUN_DELAY_LINE_H

#include "engine/run/state.h"

/* Moves on to the block that starts at this frame, unless it is there. */
void rb_delay_line_seek(rb_section_state *state, int64_t first);

/* After planning, notes what the lines need or owe for the frames in hand. */
void rb_delay_line_claim(rb_section_state *state, bool has_terms);

/* A spectrum in one input's or output's line, `delay` blocks from this block's. */
static inline float *rb_delay_line_at(const rb_section_state *state, size_t line, size_t delay)
{
    size_t slot = state->slot + delay;
    slot -= slot >= state->slots ? state->slots : 0;
    return state->delay_lines +
           (line * state->slots + slot) * rb_spectrum_size(&state->section->partitions);
}

/* Overlap-add */

/* The spectrum of the frames in hand, times `weights` unless they are NULL, among silence. */
void rb_transform_block(rb_section_state *state, size_t input, const float *weights,
                        float *spectrum);

/* Where an output's sum for a delay goes. The one that is due now leaves the line. */
static inline float *rb_new_sum(const rb_section_state *state, size_t output, size_t delay)
{
    if (delay > 0)
        return rb_delay_line_at(state, output, delay);
    return state->sums + output * rb_spectrum_size(&state->section->partitions);
}

/* What that sum holds so far, or NULL for nothing. A line is one slot short: the longest delay
 * takes over the slot of the sum that is due, with the first product that is added. */
static inline const float *rb_old_sum(const rb_section_state *state, size_t output, size_t delay)
{
    if (state->summing[output])
        return rb_new_sum(state, output, delay);
    if (delay == 0)
        return state->due ? rb_delay_line_at(state, output, 0) : NULL;
    bool longest = delay + 1 == state->section->partitions.count;
    return longest && state->due ? NULL : rb_delay_line_at(state, output, delay);
}

/* Begins an output's sum with what is due, where no product will reach the longest delay. */
void rb_take_due(rb_section_state *state, size_t output);

/* Adds inputs[i] times the partitions of term first + i to a route's sums, for i < count <=
 * RB_BATCH. */
void rb_add_products(rb_section_state *state, const rb_route *route, const float *const *inputs,
                     size_t first, size_t count);

/* Overlap-save */

/* Puts in every line the spectra that are missing, each of a block and the block before it. */
void rb_transform_windows(rb_section_state *state);

/* out = base + the spectra in an input's line times so many partitions. `base` may be NULL. */
void rb_filter_line(rb_section_state *state, size_t input, const float *spectra, size_t partitions,
                    const float *base, float *out);

/* The same for one of a route's terms. */
void rb_filter_by_term(rb_section_state *state, const rb_route *route, size_t term,
                       const float *base, float *out);

/* The same with no base, for `count` <= RB_BATCH + 1 of a route's terms from `first`. */
void rb_filter_by_terms(rb_section_state *state, const rb_route *route, size_t first, size_t count,
                        float *const *outs);

#endif
