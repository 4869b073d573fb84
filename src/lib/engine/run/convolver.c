#include "engine/run/convolver.h"

#include "base/numbers.h"
#include "engine/run/schedule.h"

#include <string.h>

size_t rb_convolver_outputs(const rb_stage_design *design, size_t inputs)
{
    size_t mask_channels = design->bank->channels;
    if (mask_channels == 1 || mask_channels == inputs || (inputs == 2 && mask_channels == 4))
        return inputs;
    return inputs == 1 ? mask_channels : 0;
}

size_t rb_convolver_lookback(const rb_prepared *prepared)
{
    return prepared->section[prepared->sections - 1].partitions.range.block;
}

static void make_routes(rb_signals *signals, const rb_stage_design *design, size_t inputs)
{
    size_t masks = signals->prepared->bank->channels;
    bool true_stereo = inputs == 2 && masks == 4;
    signals->outputs = rb_convolver_outputs(design, inputs);
    bool per_channel = signals->trajectory->groups > 1;
    signals->routes = rb_max(inputs, masks);
    for (size_t i = 0; i < signals->routes; i++) {
        size_t output = true_stereo ? i % 2 : i;
        signals->route[i] = (rb_route){.input = true_stereo ? i / 2 : i % inputs,
                                       .channel = i % masks,
                                       .output = output,
                                       .source = per_channel ? output : 0};
    }
}

static void init_input(rb_signals *signals, size_t inputs, size_t longest, size_t padded_taps,
                       rowband_path forced, rb_pool *pool)
{
    const rb_prepared *prepared = signals->prepared;
    const rb_bank *bank = prepared->bank;
    /* A block, the one before it for a comb, and the next while the tail is at work. */
    size_t frames = longest * (1U + signals->overlap_save + (prepared->sections > 1));
    /* Blocks of a power of two never straddle the ring's end. */
    size_t run = longest == rb_next_power_of_two(longest) && prepared->transforms ? 0 : longest;
    bool may_go_direct = bank->columns > 1 || bank->taps <= RB_SHORT_MASK ||
                         !prepared->transforms || forced == ROWBAND_PATH_DIRECT;
    if (signals->overlap_save && may_go_direct) {
        frames += padded_taps;
        run = rb_max(longest, bank->stride);
    }
    rb_history_init(&signals->input, inputs, frames, run, pool);
}

bool rb_convolver_init(rb_convolver *convolver, const rb_prepared *prepared,
                       const rb_stage_design *design, rowband_form form, size_t inputs,
                       const rb_trajectory *trajectories, const rb_settings *settings,
                       rb_pool *pool)
{
    const rb_bank *bank = prepared->bank;
    rb_signals *signals = &convolver->signals;
    *convolver = (rb_convolver){.inputs = inputs};
    signals->prepared = prepared;
    signals->kernels = settings->kernels;
    signals->overlap_save = form == ROWBAND_COMB || bank->columns == 1;
    signals->trajectory = trajectories;
    make_routes(signals, design, inputs);

    rb_tap_range last = prepared->section[prepared->sections - 1].partitions.range;
    size_t block = prepared->block, padded_taps = bank->taps + RB_ALIGNMENT / sizeof(float);
    init_input(signals, inputs, last.block, padded_taps, settings->path, pool);
    size_t ahead =
        (signals->overlap_save ? last.first_tap : rb_max(padded_taps, block)) + last.block;
    rb_future_init(&signals->output, signals->outputs, ahead, pool);
    if (prepared->by_column && prepared->sections > 1) {
        rb_future_init(&signals->column_output, bank->columns * signals->outputs, ahead, pool);
        rb_frame_weights_init(&convolver->frame_weights, bank, block, settings->kernels, pool);
        convolver->weights = rb_pool_take(pool, block, sizeof(float));
        convolver->sound = rb_pool_take(pool, block, sizeof(float));
    }
    convolver->positions = rb_pool_take(pool, block, sizeof(double));
    convolver->states = rb_pool_take(pool, prepared->sections, sizeof(rb_section_state));
    for (size_t i = 0; i < prepared->sections && !pool->failed; i++)
        rb_section_state_init(&convolver->states[i], signals, i, settings, pool);
    return !pool->failed;
}

void rb_convolver_reset(rb_convolver *convolver)
{
    rb_signals *signals = &convolver->signals;
    rb_ring_clear(&signals->input);
    rb_ring_clear(&signals->output);
    rb_ring_clear(&signals->column_output);
    for (size_t i = 0; i < signals->prepared->sections; i++)
        rb_section_state_reset(&convolver->states[i]);
    convolver->now = 0;
    convolver->filled = 0;
    memset(convolver->blocks, 0, sizeof convolver->blocks);
}

/* The tail has left the output of every column, to be weighted now that the positions are known. */
static void weight_columns(rb_convolver *convolver, size_t frames)
{
    rb_signals *signals = &convolver->signals;
    const rb_bank *bank = signals->prepared->bank;
    for (size_t output = 0; output < signals->outputs; output++) {
        if (output < signals->trajectory->groups) {
            rb_trajectory_sample(signals->trajectory, output, convolver->now, frames,
                                 convolver->positions);
            rb_bank_coordinates(bank, convolver->positions, frames);
            rb_frame_weights_fill(&convolver->frame_weights, bank, convolver->positions, frames);
        }
        for (size_t column = 0; column < bank->columns; column++) {
            rb_future_take(&signals->column_output, column * signals->outputs + output,
                           convolver->now, convolver->sound, frames);
            rb_frame_weights_weights(&convolver->frame_weights, (int32_t)column,
                                     convolver->weights);
            signals->kernels->multiply(convolver->sound, convolver->sound, convolver->weights,
                                       frames);
            rb_future_add(&signals->output, output, convolver->now, convolver->sound, frames,
                          signals->kernels);
        }
    }
}

static void count_block(rb_convolver *convolver)
{
    const rb_planner *planner = convolver->states[0].planners;
    const rb_plan *plan = &planner->plan;
    rb_path path = plan->path;
    if (plan->still && planner->forced != ROWBAND_PATH_DIRECT)
        path = RB_STILL;
    else if (path == RB_TERMS && plan->terms.bands != RB_ALL_BANDS)
        path = RB_BANDS;
    convolver->blocks[path]++;
}

/* Frames `at` on of the caller's, which lie within one block. */
static void process_part(rb_convolver *convolver, const float *const *in, float *const *out,
                         size_t at, size_t frames)
{
    rb_signals *signals = &convolver->signals;
    for (size_t input = 0; input < convolver->inputs; input++)
        rb_history_write(&signals->input, input, convolver->now, in[input] + at, frames);
    size_t done = convolver->filled;
    rb_run_head(convolver->states, convolver->now - (int64_t)done, done, done + frames);
    if (done == 0)
        count_block(convolver);
    if (signals->column_output.values)
        weight_columns(convolver, frames);
    for (size_t output = 0; output < signals->outputs; output++)
        rb_future_take(&signals->output, output, convolver->now, out[output] + at, frames);
    convolver->now += (int64_t)frames;
    convolver->filled += frames;
}

void rb_convolver_process(rb_convolver *convolver, const float *const *in, float *const *out,
                          size_t frames)
{
    const rb_prepared *prepared = convolver->signals.prepared;
    for (size_t at = 0, count; at < frames; at += count) {
        count = rb_min(frames - at, prepared->block - convolver->filled);
        process_part(convolver, in, out, at, count);
        if (convolver->filled < prepared->block)
            continue;
        convolver->filled = 0;
        for (size_t i = 1; i < prepared->sections; i++)
            rb_run_tail_share(&convolver->states[i], convolver->now);
    }
}
