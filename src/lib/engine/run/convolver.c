#include "engine/run/convolver.h"

#include "base/numbers.h"
#include "engine/run/direct.h"
#include "engine/run/schedule.h"

#include <string.h>

#define PADDING (RB_ALIGNMENT / sizeof(float)) /* of a column's taps, at most */

static rb_tap_range last_range(const rb_prepared *prepared)
{
    return prepared->section[prepared->sections - 1].partitions.range;
}

size_t rb_convolver_lookback(const rb_prepared *prepared)
{
    return last_range(prepared).block;
}

static void init_input(rb_signals *signals, rowband_path forced, rb_pool *pool)
{
    const rb_prepared *prepared = signals->prepared;
    size_t longest = last_range(prepared).block;
    /* A block, the one before it for a comb, and the next while the tail is at work. */
    size_t frames = longest * (1U + signals->overlap_save + (prepared->sections > 1));
    /* Blocks of a power of two never straddle the ring's end. */
    size_t run = longest == rb_next_power_of_two(longest) && prepared->transforms ? 0 : longest;
    if (signals->overlap_save) {
        /* The direct path reads as far back as its taps go, and so may a head's delay line. */
        bool only_head = !prepared->moves && forced != ROWBAND_PATH_DIRECT;
        size_t taps = only_head ? prepared->section[0].partitions.range.taps : prepared->bank->taps;
        frames += taps + PADDING;
        run = rb_max(rb_max(run, prepared->block), rb_min(taps + PADDING, RB_DIRECT_PIECE));
    }
    rb_history_init(&signals->input, signals->routing.inputs, frames, run, pool);
}

static void init_output(rb_convolver *convolver, rb_pool *pool)
{
    rb_signals *signals = &convolver->signals;
    const rb_prepared *prepared = signals->prepared;
    rb_tap_range last = last_range(prepared);
    size_t spread = rb_max(prepared->bank->taps + PADDING, prepared->block);
    size_t ahead = (signals->overlap_save ? last.first_tap : spread) + last.block;
    size_t outputs = signals->routing.outputs;
    rb_future_init(&signals->output, outputs, ahead, pool);
    if (prepared->load.by_column && prepared->sections > 1) {
        rb_future_init(&signals->column_output, prepared->bank->columns * outputs, ahead, pool);
        convolver->column_mixer = rb_column_mixer_new(prepared, pool);
    }
}

bool rb_convolver_init(rb_convolver *convolver, const rb_prepared *prepared,
                       const rb_stage_design *design, rowband_form form, size_t inputs,
                       const rb_trajectory *trajectories, const rb_settings *settings,
                       rb_pool *pool)
{
    *convolver = (rb_convolver){
        .inputs = inputs, .counted_block = design->cyclic ? prepared->block : settings->block};
    rb_signals *signals = &convolver->signals;
    *signals = (rb_signals){.prepared = prepared,
                            .kernels = settings->kernels,
                            .overlap_save = form == ROWBAND_COMB || !prepared->moves,
                            .trajectories = trajectories,
                            .axes = design->space ? design->axis_count : 1};
    size_t spread = 1;
    for (size_t i = 0; i < signals->axes; i++)
        spread = rb_max(spread, trajectories[i].groups);
    rb_routing_init(&signals->routing, design, inputs, spread, signals->overlap_save, pool);
    init_input(signals, settings->path, pool);
    init_output(convolver, pool);
    size_t count = prepared->sections + (prepared->short_head != NULL);
    convolver->states = rb_pool_take(pool, count, sizeof(rb_section_state));
    for (size_t i = 0; i < count && !pool->failed; i++)
        rb_section_state_init(&convolver->states[i], signals, &prepared->section[i], settings,
                              pool);
    if (prepared->short_head && !pool->failed)
        convolver->short_head = &convolver->states[prepared->sections];
    return !pool->failed;
}

void rb_convolver_reset(rb_convolver *convolver)
{
    rb_signals *signals = &convolver->signals;
    rb_ring_clear(&signals->input);
    rb_ring_clear(&signals->output);
    rb_ring_clear(&signals->column_output);
    for (size_t i = 0; i < signals->prepared->sections + (convolver->short_head != NULL); i++)
        rb_section_state_reset(&convolver->states[i]);
    convolver->now = convolver->next_count = convolver->choose_at = 0;
    convolver->head = convolver->states;
    convolver->filled = 0;
    memset(convolver->blocks, 0, sizeof convolver->blocks);
}

static void count_block(rb_convolver *convolver)
{
    const rb_planner *planner = &convolver->head->group[0].planner;
    const rb_plan *plan = &planner->plan;
    rb_path path = plan->path;
    if (plan->still && planner->forced != ROWBAND_PATH_DIRECT)
        path = RB_STILL;
    else if (path == RB_TERMS && plan->terms.bands != RB_ALL_BANDS)
        path = RB_BANDS;
    convolver->blocks[path]++;
    convolver->next_count += (int64_t)convolver->counted_block;
}

static void choose_head(rb_convolver *convolver, size_t frames)
{
    size_t block = convolver->states->range.block;
    bool whole = frames >= block;
    convolver->head = whole ? convolver->states : convolver->short_head;
    convolver->choose_at = convolver->now + (int64_t)block;
    rb_drain_head(whole ? convolver->short_head : convolver->states, convolver->now, block);
}

/* Frames `at` on of the caller's, which lie within one of the head's blocks. */
static void process_part(rb_convolver *convolver, const float *const *in, float *const *out,
                         size_t at, size_t frames)
{
    rb_signals *signals = &convolver->signals;
    for (size_t input = 0; input < convolver->inputs; input++)
        rb_history_write(&signals->input, input, convolver->now, in[input] + at, frames);
    size_t from = convolver->filled;
    rb_run_head(convolver->head, convolver->now - (int64_t)from, from, from + frames);
    if (convolver->column_mixer)
        rb_mix_columns(convolver->column_mixer, signals, convolver->now, frames);
    for (size_t output = 0; output < signals->routing.outputs; output++)
        rb_future_take(&signals->output, output, convolver->now, out[output] + at, frames);
    convolver->now += (int64_t)frames;
    convolver->filled += frames;
    while (convolver->now > convolver->next_count)
        count_block(convolver);
}

void rb_convolver_process(rb_convolver *convolver, const float *const *in, float *const *out,
                          size_t frames)
{
    for (size_t at = 0, count; at < frames; at += count) {
        if (convolver->short_head && convolver->now == convolver->choose_at)
            choose_head(convolver, frames - at);
        size_t block = convolver->head->range.block;
        count = rb_min(frames - at, block - convolver->filled);
        process_part(convolver, in, out, at, count);
        if (convolver->filled < block)
            continue;
        convolver->filled = 0;
        for (size_t i = 1; i < convolver->signals.prepared->sections; i++)
            rb_run_tail_share(&convolver->states[i], convolver->now, block);
    }
}
