#include "engine/cyclic.h"

#include "base/numbers.h"

#include <string.h>

rb_cyclic *rb_cyclic_new(rb_convolver *first, const rb_stage_design *design, rowband_form form,
                         const rb_settings *settings, rb_pool *pool)
{
    const rb_signals *signals = &first->signals;
    rb_cyclic *cyclic = rb_pool_take(pool, 1, sizeof *cyclic);
    if (!cyclic || !rb_convolver_init(&cyclic->second, signals->prepared, design, form,
                                      first->inputs, signals->trajectories, settings, pool))
        return NULL;
    cyclic->period = design->bank->taps;
    cyclic->channels = rb_max(signals->routing.inputs, signals->routing.outputs);
    cyclic->comb = form == ROWBAND_COMB;
    for (size_t i = 0; i < 2; i++) {
        cyclic->turn[i].convolver = i ? &cyclic->second : first;
        for (size_t channel = 0; channel < cyclic->channels; channel++)
            cyclic->turn[i].sound[channel] = rb_pool_take(pool, 2 * cyclic->period, sizeof(float));
    }
    return pool->failed ? NULL : cyclic;
}

void rb_cyclic_reset(rb_cyclic *cyclic, size_t phase)
{
    for (rb_cyclic_turn *turn = cyclic->turn; turn < cyclic->turn + 2; turn++) {
        rb_convolver_reset(turn->convolver);
        for (size_t channel = 0; channel < cyclic->channels; channel++)
            memset(turn->sound[channel], 0, 2 * cyclic->period * sizeof(float));
    }
    cyclic->incoming = 0;
    cyclic->turn[0].filtered = 0;
    cyclic->turn[1].filtered = 2 * cyclic->period;
    cyclic->phase = phase;
}

/* Filters up to frame `end`, or as near as whole blocks come: short of it, or else `beyond`. */
static void filter_until(rb_cyclic *cyclic, rb_cyclic_turn *turn, size_t end, bool beyond)
{
    rb_convolver *convolver = turn->convolver;
    if (end <= turn->filtered)
        return;
    size_t block = convolver->signals.prepared->block;
    size_t over = (convolver->filled + end - turn->filtered) % block;
    if (beyond)
        end = rb_min(end + (over ? block - over : 0), 2 * cyclic->period);
    else
        end -= rb_min(over, end - turn->filtered);
    float *sound[RB_MAX_CHANNELS];
    for (size_t channel = 0; channel < cyclic->channels; channel++)
        sound[channel] = turn->sound[channel] + turn->filtered;
    rb_convolver_process(convolver, (const float *const *)sound, sound, end - turn->filtered);
    turn->filtered = end;
    for (size_t path = 0; path < RB_PATHS; path++) {
        cyclic->turn[0].convolver->blocks[path] += cyclic->second.blocks[path];
        cyclic->second.blocks[path] = 0;
    }
}

static void take_in(rb_cyclic *cyclic, float *const *sound, size_t at, size_t frames)
{
    rb_cyclic_turn *turn = &cyclic->turn[cyclic->incoming];
    size_t bytes = frames * sizeof(float);
    for (size_t input = 0; input < turn->convolver->inputs; input++) {
        float *first = memcpy(turn->sound[input] + cyclic->phase, sound[input] + at, bytes);
        if (cyclic->comb)
            memcpy(first + cyclic->period, first, bytes);
        else
            memset(first + cyclic->period, 0, bytes);
    }
    filter_until(cyclic, turn, cyclic->phase + frames, false);
}

static void give_out(rb_cyclic *cyclic, float *const *sound, size_t at, size_t first, size_t frames)
{
    rb_cyclic_turn *turn = &cyclic->turn[1 - cyclic->incoming];
    filter_until(cyclic, turn, cyclic->period + first + frames, true);
    for (size_t output = 0; output < turn->convolver->signals.routing.outputs; output++) {
        const float *early = turn->sound[output] + first, *late = early + cyclic->period;
        for (size_t n = 0; n < frames; n++)
            sound[output][at + n] = late[n] + (cyclic->comb ? 0 : early[n]);
    }
}

void rb_cyclic_process(rb_cyclic *cyclic, float *const *sound, size_t frames)
{
    for (size_t at = 0, count; at < frames; at += count) {
        /* The period's last frame is taken alone: its first output goes out with it. */
        size_t waiting = cyclic->period - 1 - cyclic->phase;
        count = waiting ? rb_min(frames - at, waiting) : 1;
        take_in(cyclic, sound, at, count);
        if (!waiting) {
            cyclic->incoming = 1 - cyclic->incoming;
            cyclic->turn[cyclic->incoming].filtered = 0;
        }
        size_t first = waiting ? cyclic->phase + 1 : 0;
        give_out(cyclic, sound, at, first, count);
        cyclic->phase = first + count - 1;
    }
}
