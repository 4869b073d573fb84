/* conv, by overlap-add. Each term weights the input and then filters it; on the band path that is
 * Lemma 4.5:  Y = sum_p G_p (a_p * X). */
#include "base/numbers.h"
#include "engine/level.h"
#include "engine/terms.h"

#include <string.h>

/* The spectrum of the block's input, times `weights` if there are any. */
static void transform_input(rb_level *level, const rb_route *route, const float *weights,
                            float *spectrum)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const float *input = rb_ring_at(&level->wiring->history, route->input, level->first);
    if (weights || level->filled < transform->bins) {
        if (weights)
            transform->kernels->multiply(level->sound, input, weights, level->filled);
        else
            memcpy(level->sound, input, level->filled * sizeof(float));
        memset(level->sound + level->filled, 0, (transform->bins - level->filled) * sizeof(float));
        input = level->sound;
    }
    rb_transform_forward(transform, spectrum, input, NULL, 0, level->work);
}

static void unfold_input(rb_level *level, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &level->section->partitions.transform;
    rb_level_pause(level, route);
    transform_input(level, route, NULL, level->unfolded.even);
    rb_level_pause(level, route);
    transform->kernels->unfold(level->unfolded.odd, level->unfolded.even, plan->reach,
                               transform->bins);
}

static void weight_input(rb_level *level, const rb_route *route, size_t term, float *spectrum)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const rb_plan *plan = &level->plans[route->lane];
    if (plan->path == RB_BANDS) {
        transform->kernels->stencil(spectrum, &level->unfolded, &plan->stencil[term],
                                    transform->bins);
    } else if (rb_term_is_plain(plan, term)) {
        transform_input(level, route, NULL, spectrum);
    } else {
        rb_term_weights(plan, term, level->weights);
        transform_input(level, route, level->weights, spectrum);
    }
}

/* Part of a block adds only to the sum that is due now. */
static size_t sums_reached(const rb_level *level)
{
    return level->filled == level->frames ? level->section->partitions.count : 1;
}

/* The sum that is due now leaves the line. */
static float *sum_after(const rb_level *level, const rb_route *route, size_t ahead)
{
    return ahead == 0 ? level->sum : rb_level_line(level, route, ahead);
}

/* The farthest sum starts afresh in each block. */
static const float *sum_before(const rb_level *level, const rb_route *route, size_t ahead)
{
    return ahead + 1 < level->section->partitions.count ? rb_level_line(level, route, ahead) : NULL;
}

static void add_batch(rb_level *level, const rb_route *route, size_t first, size_t count)
{
    const rb_partitions *partitions = &level->section->partitions;
    const rb_plan *plan = &level->plans[route->lane];
    size_t size = rb_spectrum_size(partitions);
    const float *inputs[RB_BATCH], *masks[RB_BATCH];
    for (size_t i = 0; i < count; i++) {
        float *spectrum = level->batch + i * level->stride;
        if (plan->path == RB_BANDS && rb_term_is_plain(plan, first + i))
            spectrum = level->unfolded.even;
        else if (rb_level_step(level))
            weight_input(level, route, first + i, spectrum);
        inputs[i] = spectrum;
        masks[i] = rb_level_spectra(level, route, first + i);
    }
    for (size_t q = 0; q < sums_reached(level); q++) {
        float *out = sum_after(level, route, q);
        if (rb_level_step(level))
            partitions->transform.kernels->sum_products(
                out, first ? out : sum_before(level, route, q), inputs, masks, count, size / 2);
        for (size_t i = 0; i < count; i++)
            masks[i] += size;
    }
}

static void add_all_bands(rb_level *level, const rb_route *route, const rb_plan *plan)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const float *spectra[RB_MAX_TERMS];
    for (size_t term = 0; term < plan->terms; term++)
        spectra[term] = rb_term_spectra(plan, term) + rb_level_channel(level, route);
    const float *bases[RB_FEW_PARTITIONS];
    float *outs[RB_FEW_PARTITIONS];
    const rb_band_sum job = {.terms = plan->terms,
                             .partitions = sums_reached(level),
                             .plain = rb_term_is_plain(plan, 0),
                             .in = level->unfolded,
                             .gains = plan->stencil,
                             .spectra = spectra,
                             .base = bases,
                             .out = outs};
    for (size_t q = 0; q < job.partitions; q++) {
        bases[q] = sum_before(level, route, q);
        outs[q] = sum_after(level, route, q);
    }
    transform->kernels->sum_bands(&job, transform->bins);
    rb_level_pause(level, route);
}

static void add_terms(rb_level *level, const rb_route *route, const rb_plan *plan)
{
    if (plan->path == RB_BANDS && rb_level_step(level))
        unfold_input(level, route, plan);
    if (plan->path == RB_BANDS && rb_level_takes_one_pass(level, sums_reached(level))) {
        add_all_bands(level, route, plan);
        return;
    }
    for (size_t first = 0; first < plan->terms; first += RB_BATCH)
        add_batch(level, route, first, rb_min(RB_BATCH, plan->terms - first));
}

/* A block that goes direct adds nothing to the line, which moves on all the same. */
static void take_due(rb_level *level, const rb_route *route)
{
    size_t bytes = rb_spectrum_size(&level->section->partitions) * sizeof(float);
    float *due = rb_level_line(level, route, 0);
    memcpy(level->sum, due, bytes);
    if (level->filled == level->frames)
        memset(due, 0, bytes);
}

void rb_conv_run(rb_level *level, const rb_route *route)
{
    const rb_plan *plan = &level->plans[route->lane];
    if (plan->path == RB_DIRECT) {
        rb_direct_run(level, route);
        if (level->section->partitions.count == 1)
            return;
        if (rb_level_step(level))
            take_due(level, route);
    } else {
        add_terms(level, route, plan);
    }
    if (rb_level_step(level))
        rb_level_emit_spectrum(level, route, level->sum);
    rb_level_pause(level, route);
}
