#include "engine/level.h"

#include "base/numbers.h"
#include "engine/terms.h"

#include <string.h>

static size_t line_size(const rb_level *level)
{
    return level->wiring->routes * level->slots * rb_spectrum_size(&level->section->partitions);
}

static size_t lanes_of(const rb_level *level)
{
    return level->by_column ? 0 : level->wiring->track.lanes;
}

/* The band path needs its spectra only between one transform and the next, so they share the
 * transforms' work space, and a short mask's whole block fits the nearest cache. */
static void init_work(rb_level *level, bool moves, rb_pool *pool)
{
    const rb_partitions *partitions = &level->section->partitions;
    size_t margin = rb_margin(partitions->transform.kernels);
    size_t before = level->wiring->gathers ? 0 : 2;
    level->stride = rb_spectrum_size(partitions) + 2 * margin;
    float *spectra =
        rb_pool_take(pool, moves ? before + RB_BATCH : 2, level->stride * sizeof(float));
    if (!spectra)
        return;
    level->work = spectra + margin;
    level->unfolded = (rb_unfolded){level->work, level->work + level->stride};
    level->batch = level->work + before * level->stride;
}

void rb_level_init(rb_level *level, rb_wiring *wiring, size_t index, const rb_settings *settings,
                   rb_pool *pool)
{
    const rb_filter *filter = wiring->filter;
    const rb_section *section = &filter->section[index];
    const rb_partitions *partitions = &section->partitions;
    *level =
        (rb_level){.wiring = wiring,
                   .section = section,
                   .extent = partitions->extent,
                   .by_column = filter->blind && index > 0,
                   .slots = wiring->gathers ? partitions->count : rb_max(partitions->count - 1, 1)};
    size_t lanes = lanes_of(level), size = rb_spectrum_size(partitions);
    bool moves = filter->bank->columns > 1;
    level->plans = rb_pool_take(pool, lanes, sizeof(rb_plan));
    level->mixtures = rb_pool_take(pool, lanes, sizeof(rb_mixture));
    for (size_t lane = 0; lane < lanes && !pool->failed; lane++) {
        rb_plan_init(&level->plans[lane], filter, section, &wiring->track, lane,
                     wiring->routes / lanes, settings, pool);
        level->mixtures[lane].spectra =
            rb_pool_take(pool, moves ? rb_spectra_size(partitions) : 0, sizeof(float));
    }
    size_t spread = wiring->gathers ? 0 : level->extent.taps + 2 * RB_ALIGNMENT / sizeof(float);
    level->direct = rb_pool_take(pool, level->extent.block + spread, sizeof(float));
    if (!filter->transforms)
        return;
    level->line = rb_pool_take(pool, line_size(level), sizeof(float));
    if (!moves && index > 0 && partitions->count > RB_FEW_PARTITIONS)
        level->early = rb_pool_take(pool, wiring->routes, size * sizeof(float));
    level->sum = rb_pool_take(pool, size, sizeof(float));
    level->sound = rb_pool_take(pool, size, sizeof(float));
    level->weights = rb_pool_take(pool, moves ? level->extent.block : 0, sizeof(float));
    init_work(level, moves, pool);
}

void rb_level_reset(rb_level *level)
{
    if (level->line)
        memset(level->line, 0, line_size(level) * sizeof(float));
    for (size_t lane = 0; lane < lanes_of(level); lane++) {
        rb_plan_reset(&level->plans[lane]);
        level->mixtures[lane].coordinate = NAN;
    }
    /* A reset may fall in the middle of a direct block. */
    size_t spread = level->wiring->gathers ? 0 : level->extent.taps;
    memset(level->direct, 0, (level->extent.block + spread) * sizeof(float));
    level->slot = level->steps = 0;
}

static bool is_on_a_column(const rb_level *level, const rb_plan *plan)
{
    return level->wiring->filter->bank->interpolation == RB_NEAREST ||
           plan->coordinate == (double)(int64_t)plan->coordinate;
}

const float *rb_level_spectra(const rb_level *level, const rb_route *route, size_t term)
{
    const rb_partitions *partitions = &level->section->partitions;
    const float *columns = level->section->columns.spectra;
    size_t channel = rb_level_channel(level, route);
    if (level->by_column)
        return columns + term * rb_spectra_size(partitions) + channel;
    const rb_plan *plan = &level->plans[route->lane];
    if (plan->path != RB_STILL)
        return rb_term_spectra(plan, term) + channel;
    if (!is_on_a_column(level, plan))
        return level->mixtures[route->lane].spectra + channel;
    size_t column = rb_bank_resolve(level->wiring->filter->bank, (int64_t)(plan->coordinate + 0.5));
    return columns + column * rb_spectra_size(partitions) + channel;
}

void rb_level_emit(const rb_level *level, const rb_route *route, size_t offset, const float *sound,
                   size_t count)
{
    int64_t first = level->first + (int64_t)(level->extent.first_tap + offset);
    int64_t from = first > level->from ? first : level->from;
    int64_t to = first + (int64_t)count < level->to ? first + (int64_t)count : level->to;
    if (from < to)
        rb_future_add(&level->wiring->future, route->output, from, sound + (from - first),
                      (size_t)(to - from), level->wiring->kernels);
}

void rb_level_transform_out(const rb_level *level, const float *spectrum, size_t halves)
{
    const rb_transform *transform = &level->section->partitions.transform;
    memset(level->sound, 0, halves * transform->bins * sizeof(float));
    rb_transform_add_inverse(transform, level->sound,
                             halves == 2 ? level->sound + transform->bins : NULL, spectrum,
                             level->work);
}

void rb_level_emit_spectrum(const rb_level *level, const rb_route *route, const float *spectrum)
{
    const rb_transform *transform = &level->section->partitions.transform;
    const rb_ring *future = &level->wiring->future;
    size_t bins = transform->bins, halves = level->wiring->gathers ? 1 : 2;
    int64_t first = level->first + (int64_t)level->extent.first_tap;
    /* A whole block that fills its half of the window goes straight to its place in the ring. */
    if (level->frames == bins && level->from <= first && level->to == INT64_MAX &&
        ((size_t)first & (bins - 1)) == 0) {
        float *high = halves == 2 ? rb_ring_at(future, route->output, first + (int64_t)bins) : NULL;
        rb_transform_add_inverse(transform, rb_ring_at(future, route->output, first), high,
                                 spectrum, level->work);
        return;
    }
    rb_level_transform_out(level, spectrum, halves);
    rb_level_emit(level, route, 0, level->sound, halves * level->frames);
}

static void mix_columns(rb_level *level, const rb_mixture *mixture)
{
    const rb_partitions *partitions = &level->section->partitions;
    size_t size = rb_spectrum_size(partitions), all = rb_spectra_size(partitions);
    rb_blend blend = rb_bank_blend(level->wiring->filter->bank, mixture->coordinate);
    for (size_t at = 0; at < all; at += size) {
        if (!rb_level_step(level))
            continue;
        memset(mixture->spectra + at, 0, size * sizeof(float));
        for (size_t i = 0; i < blend.count; i++)
            level->wiring->kernels->add_scaled(
                mixture->spectra + at, level->section->columns.spectra + blend.column[i] * all + at,
                (float)blend.weight[i], size);
    }
}

static void begin_block(rb_level *level, int64_t first, size_t frames, size_t filled)
{
    level->first = first;
    level->frames = frames;
    level->filled = filled;
    level->from = 0;
    level->to = INT64_MAX;
    /* A comb's mask is chosen when the sound comes out. */
    int64_t chosen = first + (level->wiring->gathers ? (int64_t)level->extent.first_tap : 0);
    for (size_t lane = 0; lane < lanes_of(level); lane++) {
        rb_plan *plan = &level->plans[lane];
        rb_mixture *mixture = &level->mixtures[lane];
        rb_plan_block(plan, chosen, frames);
        mixture->stale = plan->path == RB_STILL && plan->coordinate != mixture->coordinate &&
                         !is_on_a_column(level, plan);
        if (mixture->stale)
            mixture->coordinate = plan->coordinate;
    }
}

static void run_steps(rb_level *level, size_t first_step, size_t end_step)
{
    const rb_wiring *wiring = level->wiring;
    level->step = 0;
    level->first_step = first_step;
    level->end_step = end_step;
    for (size_t lane = 0; lane < lanes_of(level); lane++)
        if (level->mixtures[lane].stale)
            mix_columns(level, &level->mixtures[lane]);
    for (const rb_route *route = wiring->route; route < wiring->route + wiring->routes; route++) {
        if (!wiring->filter->transforms)
            rb_direct_run(level, route);
        else if (wiring->gathers)
            rb_comb_run(level, route);
        else
            rb_conv_run(level, route);
    }
}

static void end_block(rb_level *level)
{
    size_t count = level->slots;
    if (level->wiring->gathers)
        level->slot = (level->slot ? level->slot : count) - 1;
    else
        level->slot = level->slot + 1 < count ? level->slot + 1 : 0;
}

void rb_level_run_now(rb_level *level, int64_t first, size_t done, size_t filled)
{
    size_t block = level->extent.block;
    if (!level->wiring->filter->transforms) {
        begin_block(level, first + (int64_t)done, filled - done, filled - done);
        run_steps(level, 0, SIZE_MAX);
        return;
    }
    /* Part of a block is worked out as if silence followed, and again when more has come. */
    begin_block(level, first, block, filled);
    level->from = first + (int64_t)done;
    if (filled < block)
        level->to = first + (int64_t)filled;
    run_steps(level, 0, SIZE_MAX);
    if (filled == block)
        end_block(level);
}

void rb_level_run_share(rb_level *level, int64_t now)
{
    size_t block = level->extent.block, head = level->wiring->filter->block;
    size_t shares = block / head, share = (size_t)(now / (int64_t)head) & (shares - 1);
    if (share == 0) {
        begin_block(level, now - (int64_t)block, block, block);
        run_steps(level, 0, 0);
        level->steps = level->step;
    }
    size_t first_step = level->steps * share / shares;
    size_t end_step = level->steps * (share + 1) / shares;
    if (first_step == end_step)
        return;
    run_steps(level, first_step, end_step);
    if (end_step == level->steps)
        end_block(level);
}
