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
 *     G_p    the spectrum of the fixed mask g_p                  rb_term_spectra()
 *     a_p    the bands of the weight w_p, for |k| <= reach       plan->stencil[p]
 *     X, Y   the spectra of the input and the output             state->unfolded, state->sums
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
static void transform_input(rb_section_state *state, rb_group *group, size_t input)
{
    const rb_transform *transform = &state->section->partitions.transform;
    rb_prefetch_between(group);
    rb_transform_block(state, input, NULL, state->unfolded.even);
    rb_prefetch_between(group);
    transform->kernels->unfold(state->unfolded.odd, state->unfolded.even, group->planner.plan.reach,
                               transform->bins);
}

/* Y = sum_p G_p (a_p * X), for a short mask, in one pass over the bins for the terms of each
 * length. The longest come first. */
static void conv_at_once(rb_section_state *state, rb_group *group, const rb_route *route)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_plan *plan = &group->planner.plan;
    const float *spectra[RB_MAX_TERMS], *old_sums[RB_FEW_PARTITIONS];
    float *new_sums[RB_FEW_PARTITIONS];
    for (size_t first = 0, count; first < plan->terms.count; first += count) {
        count = rb_terms_alike(state, group, first, plan->terms.count);
        const rb_band_sum job = {.terms = count,
                                 .partitions = rb_term_kept(state, group, first).end,
                                 .plain = rb_term_is_plain(plan, first),
                                 .in = state->unfolded,
                                 .gains = plan->stencil + first,
                                 .spectra = spectra,
                                 .base = old_sums,
                                 .out = new_sums};
        for (size_t p = 0; p < count; p++)
            spectra[p] = rb_term_spectra(group, route, first + p);
        for (size_t q = 0; q < job.partitions; q++) {
            old_sums[q] = rb_old_sum(state, route->output, q);
            new_sums[q] = rb_new_sum(state, route->output, q);
        }
        transform->kernels->sum_bands(&job, transform->bins);
        state->summing[route->output] = true;
    }
    rb_prefetch_between(group);
}

/* The same for a long mask or several routes, a batch of terms at a time. */
static void conv_in_steps(rb_section_state *state, const rb_plan *plan, const rb_route *routes,
                          size_t route_count)
{
    const rb_transform *transform = &state->section->partitions.transform;
    for (size_t first = 0; first < plan->terms.count; first += RB_BATCH) {
        size_t count = rb_min(RB_BATCH, plan->terms.count - first);
        const float *weighted[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            float *spectrum = state->batch + i * state->stride;
            if (rb_term_is_plain(plan, first + i))
                spectrum = state->unfolded.even;
            else if (rb_step_is_due(state, RB_STENCIL_WORK))
                transform->kernels->stencil(spectrum, &state->unfolded, &plan->stencil[first + i],
                                            transform->bins); /* a_p * X */
            weighted[i] = spectrum;
        }
        for (size_t i = 0; i < route_count; i++)
            rb_add_products(state, &routes[i], weighted, first, count); /* times G_p */
    }
}

void rb_row_bands_conv(rb_section_state *state, const rb_route *routes, size_t count)
{
    rb_group *group = rb_route_group(state, routes);
    if (rb_step_is_due(state, RB_TRANSFORM_WORK))
        transform_input(state, group, routes->input);
    if (count == 1 && rb_fits_one_step(state, &group->planner.plan))
        conv_at_once(state, group, routes);
    else
        conv_in_steps(state, &group->planner.plan, routes, count);
}

/* Y = sum_p a_p * (G_p X) */
void rb_row_bands_comb(rb_section_state *state, const rb_route *route, bool summing)
{
    const rb_transform *transform = &state->section->partitions.transform;
    rb_group *group = rb_route_group(state, route);
    const rb_plan *plan = &group->planner.plan;
    /* A plain term needs no stencil, so it goes straight to Y. */
    size_t first = 0, plain = rb_term_is_plain(plan, 0);
    if (plain && summing) {
        rb_filter_line(state, route->input, rb_term_spectra(group, route, first++),
                       plan->terms.partitions, state->sums, state->sums);
        plain = 0;
    } else if (!plain && !summing && rb_step_is_due(state, 1)) {
        memset(state->sums, 0, 2 * transform->bins * sizeof(float));
    }
    size_t most = state->range.first_tap ? 2 : RB_BATCH; /* the tail takes smaller steps */
    for (size_t count; first < plan->terms.count; first += count, plain = 0) {
        count = rb_min(plain + most, plan->terms.count - first);
        float *filtered[RB_BATCH + 1] = {state->sums};
        for (size_t i = plain; i < count; i++)
            filtered[i] = state->batch + (i - plain) * state->stride;
        rb_prefetch_between(group);
        rb_filter_by_terms(state, route, first, count, filtered); /* G_p X */
        if (!rb_step_is_due(state, count * RB_STENCIL_WORK))
            continue;
        rb_prefetch_between(group);
        transform->kernels->add_stencils(state->sums, state->batch, state->stride,
                                         &plan->stencil[first + plain], count - plain,
                                         transform->bins); /* Y += a_p * that */
    }
    rb_prefetch_between(group);
}
