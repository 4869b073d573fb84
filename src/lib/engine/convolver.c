#include "engine/convolver.h"

#include "base/numbers.h"

#include <string.h>

size_t rb_convolver_outputs(size_t inputs, size_t mask_channels)
{
    if (mask_channels == 1 || mask_channels == inputs || (inputs == 2 && mask_channels == 4))
        return inputs;
    return inputs == 1 ? mask_channels : 0;
}

static void wire(rb_wiring *wiring, size_t inputs, bool per_channel)
{
    size_t masks = wiring->filter->bank->channels;
    bool true_stereo = inputs == 2 && masks == 4;
    wiring->outputs = rb_convolver_outputs(inputs, masks);
    wiring->routes = rb_max(inputs, masks);
    for (size_t i = 0; i < wiring->routes; i++) {
        size_t output = true_stereo ? i % 2 : i;
        wiring->route[i] = (rb_route){.input = true_stereo ? i / 2 : i % inputs,
                                      .mask = i % masks,
                                      .output = output,
                                      .lane = per_channel ? output : 0};
    }
}

static void init_history(rb_wiring *wiring, size_t inputs, size_t longest, size_t padded_taps,
                         rowband_path forced, rb_pool *pool)
{
    const rb_filter *filter = wiring->filter;
    const rb_bank *bank = filter->bank;
    /* A block, the one before it for a comb, and the next while a later level is at work. */
    size_t frames = longest * (1U + wiring->gathers + (filter->levels > 1));
    /* Blocks of a power of two never straddle the ring's end. */
    size_t run = longest == rb_next_power_of_two(longest) && filter->transforms ? 0 : longest;
    bool may_go_direct = bank->columns > 1 || bank->taps <= RB_SHORT_MASK || !filter->transforms ||
                         forced == ROWBAND_PATH_DIRECT;
    if (wiring->gathers && may_go_direct) {
        frames += padded_taps;
        run = rb_max(longest, bank->stride);
    }
    rb_history_init(&wiring->history, inputs, frames, run, pool);
}

bool rb_convolver_init(rb_convolver *convolver, const rb_filter *filter, const rb_motion *motion,
                       rowband_form form, size_t inputs, double rate, size_t lag,
                       const rb_settings *settings, rb_pool *pool)
{
    const rb_bank *bank = filter->bank;
    rb_wiring *wiring = &convolver->wiring;
    *convolver = (rb_convolver){.inputs = inputs};
    wiring->filter = filter;
    wiring->kernels = settings->kernels;
    wiring->gathers = form == ROWBAND_COMB || bank->columns == 1;
    bool per_channel = rb_motion_traits_of(motion)->per_channel;
    wire(wiring, inputs, per_channel);

    rb_extent last = filter->section[filter->levels - 1].partitions.extent;
    size_t block = filter->block, padded_taps = bank->taps + RB_ALIGNMENT / sizeof(float);
    init_history(wiring, inputs, last.block, padded_taps, settings->path, pool);
    size_t ahead = (wiring->gathers ? last.first_tap : rb_max(padded_taps, block)) + last.block;
    rb_future_init(&wiring->future, wiring->outputs, ahead, pool);
    if (filter->blind && filter->levels > 1) {
        rb_future_init(&wiring->by_column, bank->columns * wiring->outputs, ahead, pool);
        rb_blends_init(&convolver->blends, bank, block, settings->kernels, pool);
        convolver->weights = rb_pool_take(pool, block, sizeof(float));
        convolver->sound = rb_pool_take(pool, block, sizeof(float));
    }
    convolver->positions = rb_pool_take(pool, block, sizeof(double));
    convolver->levels = rb_pool_take(pool, filter->levels, sizeof(rb_level));
    if (!rb_track_init(&wiring->track, motion, per_channel ? wiring->outputs : 1,
                       bank->edge == RB_WRAP, rate, lag, last.block, pool))
        return false;
    for (size_t i = 0; i < filter->levels && !pool->failed; i++)
        rb_level_init(&convolver->levels[i], wiring, i, settings, pool);
    return !pool->failed;
}

void rb_convolver_release(rb_convolver *convolver)
{
    rb_track_release(&convolver->wiring.track);
}

void rb_convolver_reset(rb_convolver *convolver, int64_t frame)
{
    rb_wiring *wiring = &convolver->wiring;
    rb_track_reset(&wiring->track, frame);
    rb_ring_clear(&wiring->history);
    rb_ring_clear(&wiring->future);
    rb_ring_clear(&wiring->by_column);
    for (size_t i = 0; i < wiring->filter->levels; i++)
        rb_level_reset(&convolver->levels[i]);
    convolver->now = 0;
    convolver->filled = 0;
    convolver->bad_positions = 0;
    memset(convolver->blocks, 0, sizeof convolver->blocks);
}

/* A blind filter's later levels have left the output of every column, to be weighted now. */
static void weight_columns(rb_convolver *convolver, size_t frames)
{
    rb_wiring *wiring = &convolver->wiring;
    const rb_bank *bank = wiring->filter->bank;
    for (size_t output = 0; output < wiring->outputs; output++) {
        if (output < wiring->track.lanes) {
            rb_track_sample(&wiring->track, output, convolver->now, frames, convolver->positions);
            rb_bank_coordinates(bank, convolver->positions, frames);
            rb_blends_fill(&convolver->blends, bank, convolver->positions, frames);
        }
        for (size_t column = 0; column < bank->columns; column++) {
            rb_future_take(&wiring->by_column, column * wiring->outputs + output, convolver->now,
                           convolver->sound, frames);
            rb_blends_weights(&convolver->blends, (int32_t)column, convolver->weights);
            wiring->kernels->multiply(convolver->sound, convolver->sound, convolver->weights,
                                      frames);
            rb_future_add(&wiring->future, output, convolver->now, convolver->sound, frames,
                          wiring->kernels);
        }
    }
}

static void count_block(rb_convolver *convolver)
{
    const rb_plan *plan = convolver->levels[0].plans;
    rb_path path = plan->path;
    if (plan->still && plan->forced != ROWBAND_PATH_DIRECT)
        path = RB_STILL;
    else if (path == RB_TERMS && plan->bands != RB_ALL_BANDS)
        path = RB_BANDS;
    convolver->blocks[path]++;
}

/* Frames `at` on of the caller's, which lie within one block. */
static void process_part(rb_convolver *convolver, const float *const *in, const double *positions,
                         float *const *out, size_t at, size_t frames)
{
    rb_wiring *wiring = &convolver->wiring;
    const float *part[RB_MAX_CHANNELS];
    for (size_t input = 0; input < convolver->inputs; input++) {
        part[input] = in[input] + at;
        rb_history_write(&wiring->history, input, convolver->now, part[input], frames);
    }
    convolver->bad_positions +=
        rb_track_advance(&wiring->track, part, convolver->inputs, positions ? positions + at : NULL,
                         frames, convolver->positions);
    size_t done = convolver->filled;
    rb_level_run_now(convolver->levels, convolver->now - (int64_t)done, done, done + frames);
    if (done == 0)
        count_block(convolver);
    if (wiring->by_column.values)
        weight_columns(convolver, frames);
    for (size_t output = 0; output < wiring->outputs; output++)
        rb_future_take(&wiring->future, output, convolver->now, out[output] + at, frames);
    convolver->now += (int64_t)frames;
    convolver->filled += frames;
}

void rb_convolver_process(rb_convolver *convolver, const float *const *in, const double *positions,
                          float *const *out, size_t frames)
{
    const rb_filter *filter = convolver->wiring.filter;
    for (size_t at = 0, count; at < frames; at += count) {
        count = rb_min(frames - at, filter->block - convolver->filled);
        process_part(convolver, in, positions, out, at, count);
        if (convolver->filled < filter->block)
            continue;
        convolver->filled = 0;
        for (size_t i = 1; i < filter->levels; i++)
            rb_level_run_share(&convolver->levels[i], convolver->now);
    }
}
