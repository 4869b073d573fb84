/* The row-band decomposition: Lemma 4.5, and its dual.
 *
 * The formula. For a block x of N samples with X = DFT(x), and a mask C whose column t is in force
 * at time t, summing over the rows k of F:
 *
 *     conv(C) x = IDFT(Y),   Y[j] = sum_k f_k[j]   X[j-k]        Lemma 4.5
 *     comb(C) x = IDFT(Y),   Y[j] = sum_k f_k[j-k] X[j-k]        its dual
 *
 * Row f_k of F = DFT2(C^T) / N is band k: the part of the mask that oscillates k times a block. A
 * mask that moves smoothly has few bands, so it takes one FFT each way, as a still one does. (The
 * paper pairs the rows k and -k of a real mask, and so writes twice a real part.)
 *
 * The symbols. F is never built, since it is new in every block. The planner writes the mask as a
 * few terms, C = sum_p g_p w_p^T, and a term's F is an outer product (Lemma 3.3). So:
 *
 *     f_k[j] = sum_p a_p[k] G_p[j]
 *
 *     G_p    the spectrum of the fixed mask g_p                  rb_route_spectra()
 *     a_p    the bands of the weight w_p, for |k| <= reach       plan->stencil[p]
 *     X, Y   the spectra of the input and the output             state->unfolded, state->sum
 *
 *     conv:  Y = sum_p G_p (a_p * X)        (a * X)[j] = sum_k a[k] X[j-k]
 *     comb:  Y = sum_p a_p * (G_p X)
 *
 * A stream differs from the paper's cyclic block in three ways:
 *
 * - Nothing may wrap round, so a block fills only half of the transform's window. A weight is then
 *   free in the other half, and a few bands match it closely, though it does not end where it
 *   began (dsp/extension.h).
 * - A mask longer than a block has one G_p for each partition (delay_line.h).
 * - The bins lie halfway between the DFT's, and every other one is stored (dsp/transform.h).
 *   `unfold` mirrors those to give the rest. Neither formula changes. */
#include "engine/run/row_bands.h"

#include "engine/run/delay_line.h"
#include "engine/run/spectra.h"

#include <string.h>

/* X */
static void transform_input(rb_section_state *state, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &state->section->partitions.transform;
    rb_prefetch_between(state, route);
    rb_transform_block(state, route, NULL, state->unfolded.even);
    rb_prefetch_between(state, route);
    transform->kernels->unfold(state->unfolded.odd, state->unfolded.even, plan->reach,
                               transform->bins);
}

/* Y = sum_p G_p (a_p * X), for a short mask, in one pass over the bins. */
static void conv_at_once(rb_section_state *state, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const float *spectra[RB_MAX_TERMS], *old_sums[RB_FEW_PARTITIONS];
    float *new_sums[RB_FEW_PARTITIONS];
    const rb_band_sum job = {.terms = plan->terms.count,
                             .partitions = rb_sums_reached(state),
                             .plain = rb_term_is_plain(plan, 0),
                             .in = state->unfolded,
                             .gains = plan->stencil,
                             .spectra = spectra,
                             .base = old_sums,
                             .out = new_sums};
    for (size_t p = 0; p < job.terms; p++)
        spectra[p] = rb_route_spectra(state, route, p);
    for (size_t q = 0; q < job.partitions; q++) {
        old_sums[q] = rb_old_sum(state, route, q);
        new_sums[q] = rb_new_sum(state, route, q);
    }
    transform->kernels->sum_bands(&job, transform->bins);
    rb_prefetch_between(state, route);
}

/* The same for a long mask, a batch of terms at a time. */
static void conv_in_steps(rb_section_state *state, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &state->section->partitions.transform;
    for (size_t first = 0; first < plan->terms.count; first += RB_BATCH) {
        size_t count = rb_min(RB_BATCH, plan->terms.count - first);
        const float *weighted[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            float *spectrum = state->batch + i * state->stride;
            if (rb_term_is_plain(plan, first + i))
                spectrum = state->unfolded.even;
            else if (rb_step_is_due(state))
                transform->kernels->stencil(spectrum, &state->unfolded, &plan->stencil[first + i],
                                            transform->bins); /* a_p * X */
            weighted[i] = spectrum;
        }
        rb_add_products(state, route, weighted, first, count); /* times G_p */
    }
}

void rb_row_bands_conv(rb_section_state *state, const rb_route *route)
{
    const rb_plan *plan = rb_route_plan(state, route);
    if (rb_step_is_due(state))
        transform_input(state, route, plan);
    if (rb_fits_one_step(state, rb_sums_reached(state)))
        conv_at_once(state, route, plan);
    else
        conv_in_steps(state, route, plan);
}

/* Y = sum_p a_p * (G_p X) */
void rb_row_bands_comb(rb_section_state *state, const rb_route *route)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_plan *plan = rb_route_plan(state, route);
    if (!rb_term_is_plain(plan, 0) && rb_step_is_due(state))
        memset(state->sum, 0, 2 * transform->bins * sizeof(float));
    size_t most = state->range.first_tap ? 2 : RB_BATCH; /* the tail takes smaller steps */
    for (size_t first = 0, count; first < plan->terms.count; first += count) {
        /* A plain term needs no stencil, so it goes straight to Y. */
        size_t plain = rb_term_is_plain(plan, first);
        count = rb_min(plain + most, plan->terms.count - first);
        float *filtered[RB_BATCH + 1] = {state->sum};
        for (size_t i = plain; i < count; i++)
            filtered[i] = state->batch + (i - plain) * state->stride;
        rb_prefetch_between(state, route);
        rb_filter_by_terms(state, route, first, count, filtered); /* G_p X */
        if (!rb_step_is_due(state))
            continue;
        rb_prefetch_between(state, route);
        transform->kernels->add_stencils(state->sum, state->batch, state->stride,
                                         &plan->stencil[first + plain], count - plain,
                                         transform->bins); /* Y += a_p * that */
    }
    rb_prefetch_between(state, route);
}
