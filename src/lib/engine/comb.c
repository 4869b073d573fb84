/* comb, by overlap-save. Each term filters the input and then weights it; on the band path that is
 * the dual of Lemma 4.5:  Y = sum_p a_p * (G_p X). */
#include "base/numbers.h"
#include "engine/level.h"
#include "engine/terms.h"

#include <string.h>

/* The block comes first in the window. The one before it wraps round to the end, and so changes
 * sign. */
static void transform_input(rb_level *level, const rb_route *route)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const rb_ring *history = &level->wiring->history;
    size_t bins = transform->bins, block = level->frames;
    const float *low = rb_ring_at(history, route->input, level->first);
    const float *high = rb_ring_at(history, route->input, level->first - (int64_t)block);
    if (level->filled < bins) {
        memset(level->sound, 0, 2 * bins * sizeof(float));
        memcpy(level->sound, low, level->filled * sizeof(float));
        memcpy(level->sound + 2 * bins - block, high, block * sizeof(float));
        low = level->sound;
        high = level->sound + bins;
    }
    rb_transform_forward(transform, rb_level_line(level, route, 0), low, high, -1, level->work);
}

static void filter_input(rb_level *level, const rb_route *route, size_t term, float *out)
{
    const rb_partitions *partitions = &level->section->partitions;
    size_t size = rb_spectrum_size(partitions);
    const float *spectra = rb_level_spectra(level, route, term);
    for (size_t first = 0; first < partitions->count; first += RB_BATCH) {
        if (!rb_level_step(level))
            continue;
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        const float *inputs[RB_BATCH], *masks[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            inputs[i] = rb_level_line(level, route, first + i);
            masks[i] = spectra + (first + i) * size;
        }
        partitions->transform.kernels->sum_products(out, first ? out : NULL, inputs, masks, count,
                                                    size / 2);
    }
}

/* A long mask's cost is in reading its spectra. One that cannot move reads them only in even
 * blocks, for the next block too, which then lacks only its own input's product. */
static void run_in_twos(rb_level *level, const rb_route *route)
{
    const rb_partitions *partitions = &level->section->partitions;
    const rb_kernels *kernels = partitions->transform.kernels;
    size_t size = rb_spectrum_size(partitions);
    const float *spectra = rb_level_spectra(level, route, 0);
    const float *inputs[RB_BATCH + 1], *masks[RB_BATCH];
    float *early = level->early + (size_t)(route - level->wiring->route) * size;
    bool even = level->first / (int64_t)level->frames % 2 == 0;
    for (size_t first = 1; even && first < partitions->count; first += RB_BATCH) {
        if (!rb_level_step(level))
            continue;
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        inputs[0] = rb_level_line(level, route, first - 1);
        for (size_t i = 0; i < count; i++) {
            inputs[i + 1] = rb_level_line(level, route, first + i);
            masks[i] = spectra + (first + i) * size;
        }
        kernels->sum_products_twice(level->sum, early, first > 1, inputs, masks, count, size / 2);
    }
    float *sum = even ? level->sum : early;
    inputs[0] = rb_level_line(level, route, 0);
    if (rb_level_step(level))
        kernels->sum_products(sum, sum, inputs, &spectra, 1, size / 2);
    if (rb_level_step(level))
        rb_level_emit_spectrum(level, route, sum);
}

static void run_columns(rb_level *level, const rb_route *route)
{
    rb_wiring *wiring = level->wiring;
    for (size_t column = 0; column < wiring->filter->bank->columns; column++) {
        filter_input(level, route, column, level->sum);
        if (!rb_level_step(level))
            continue;
        rb_level_transform_out(level, level->sum, 1);
        rb_future_add(&wiring->by_column, column * wiring->outputs + route->output,
                      level->first + (int64_t)level->extent.first_tap, level->sound, level->frames,
                      wiring->kernels);
    }
}

/* Filters the input by `count` terms from `first`. */
static void filter_batch(rb_level *level, const rb_route *route, size_t first, size_t count,
                         float *const *outs)
{
    const rb_partitions *partitions = &level->section->partitions;
    if (!rb_level_takes_one_pass(level, partitions->count)) {
        for (size_t i = 0; i < count; i++)
            filter_input(level, route, first + i, outs[i]);
        return;
    }
    const float *inputs[RB_FEW_PARTITIONS], *spectra[RB_BATCH + 1];
    for (size_t q = 0; q < partitions->count; q++)
        inputs[q] = rb_level_line(level, route, q);
    for (size_t i = 0; i < count; i++)
        spectra[i] =
            rb_term_spectra(&level->plans[route->lane], first + i) + rb_level_channel(level, route);
    const rb_filtering job = {count, partitions->count, inputs, spectra, outs};
    partitions->transform.kernels->filter_each(&job, partitions->transform.bins);
}

static void run_bands(rb_level *level, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &level->section->partitions.transform;
    if (!rb_term_is_plain(plan, 0) && rb_level_step(level))
        memset(level->sum, 0, 2 * transform->bins * sizeof(float));
    /* A later level takes smaller steps. */
    size_t most = level->extent.first_tap ? 2 : RB_BATCH;
    for (size_t first = 0, count; first < plan->terms; first += count) {
        /* A plain term starts the sum, and the others go to the batch. */
        size_t plain = rb_term_is_plain(plan, first);
        count = rb_min(plain + most, plan->terms - first);
        float *outs[RB_BATCH + 1];
        outs[0] = level->sum;
        for (size_t i = plain; i < count; i++)
            outs[i] = level->batch + (i - plain) * level->stride;
        rb_level_pause(level, route);
        filter_batch(level, route, first, count, outs);
        if (!rb_level_step(level))
            continue;
        rb_level_pause(level, route);
        transform->kernels->add_stencils(level->sum, level->batch, level->stride,
                                         &plan->stencil[first + plain], count - plain,
                                         transform->bins);
    }
    rb_level_pause(level, route);
    if (rb_level_step(level))
        rb_level_emit_spectrum(level, route, level->sum);
    rb_level_pause(level, route);
}

static void run_terms(rb_level *level, const rb_route *route, const rb_plan *plan)
{
    for (size_t term = 0; term < plan->terms; term++) {
        filter_input(level, route, term, level->sum);
        if (!rb_level_step(level))
            continue;
        if (rb_term_is_plain(plan, term)) {
            rb_level_emit_spectrum(level, route, level->sum);
            continue;
        }
        rb_level_transform_out(level, level->sum, 1);
        rb_term_weights(plan, term, level->weights);
        level->wiring->kernels->multiply(level->sound, level->sound, level->weights, level->frames);
        rb_level_emit(level, route, 0, level->sound, level->frames);
    }
}

void rb_comb_run(rb_level *level, const rb_route *route)
{
    const rb_plan *plan = level->by_column ? NULL : &level->plans[route->lane];
    bool direct = plan && plan->path == RB_DIRECT;
    /* Later blocks need this one's spectrum, whatever its own path. */
    if ((!direct || level->section->partitions.count > 1) && rb_level_step(level))
        transform_input(level, route);
    if (!plan)
        run_columns(level, route);
    else if (direct)
        rb_direct_run(level, route);
    else if (level->early)
        run_in_twos(level, route);
    else if (plan->path == RB_BANDS)
        run_bands(level, route, plan);
    else
        run_terms(level, route, plan);
}
