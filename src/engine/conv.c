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

static void weight_input(rb_level *level, const rb_route *route, size_t term, float *spectrum)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const rb_plan *plan = &level->plans[route->lane];
    bool plain = rb_term_is_plain(plan, term), bands = plan->path == RB_BANDS;
    if (plain || (bands && term == 0))
        transform_input(level, route, NULL, spectrum);
    if (bands && term == 0)
        transform->kernels->unfold(level->unfolded, spectrum, plan->reach, transform->bins);
    if (plain)
        return;
    if (bands) {
        transform->kernels->stencil(spectrum, NULL, level->unfolded, &plan->stencil[term],
                                    transform->bins);
    } else {
        rb_term_weights(plan, term, level->weights);
        transform_input(level, route, level->weights, spectrum);
    }
}

/* Adds terms `first` on to the sums in the line; the one that is due now goes to level->sum. */
static void add_batch(rb_level *level, const rb_route *route, size_t first, size_t count)
{
    const rb_partitions *partitions = &level->section->partitions;
    size_t size = rb_spectrum_size(partitions), last = partitions->count - 1;
    const float *inputs[RB_BATCH], *masks[RB_BATCH];
    for (size_t i = 0; i < count; i++) {
        float *spectrum = level->batch + i * size;
        if (rb_level_step(level))
            weight_input(level, route, first + i, spectrum);
        inputs[i] = spectrum;
        masks[i] = rb_level_spectra(level, route, first + i);
    }
    for (size_t q = 0; q <= (level->filled == level->frames ? last : 0); q++) {
        float *sum = rb_level_line(level, route, q), *out = q == 0 ? level->sum : sum;
        /* The farthest sum starts afresh in each block. */
        const float *base = first > 0 ? out : q == last ? NULL : sum;
        if (rb_level_step(level))
            partitions->transform.kernels->sum_products(out, base, inputs, masks, count, size / 2);
        for (size_t i = 0; i < count; i++)
            masks[i] += size;
    }
}

void rb_conv_run(rb_level *level, const rb_route *route)
{
    const rb_partitions *partitions = &level->section->partitions;
    const rb_transform *transform = &partitions->transform;
    const rb_plan *plan = &level->plans[route->lane];
    const float *due = level->sum;
    if (plan->path == RB_DIRECT) {
        rb_direct_run(level, route);
        if (partitions->count == 1)
            return;
        due = rb_level_line(level, route, 0);
        if (rb_level_step(level) && level->filled == level->frames)
            memset(rb_level_line(level, route, partitions->count - 1), 0,
                   rb_spectrum_size(partitions) * sizeof(float));
    } else {
        for (size_t first = 0; first < plan->terms; first += RB_BATCH)
            add_batch(level, route, first, rb_min(RB_BATCH, plan->terms - first));
    }
    if (rb_level_step(level)) {
        rb_transform_inverse(transform, level->sound, level->sound + transform->bins, due,
                             level->work);
        rb_level_emit(level, route, 0, level->sound, 2 * level->frames);
    }
}
