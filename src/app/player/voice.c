#include "player/voice.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "device/clock.h"

#include <rowband/inspect.h>

#include <stdlib.h>

/* A level follower has no end to its memory; this is ten time constants of a slow release. */
#define FOLLOWER_SECONDS 10.0
/* An engine slower than the input would never draw level with it. */
#define WARMING_PASSES 6

struct rb_voice {
    rowband_engine *engine;
    rowband_engine *subtracted; /* or NULL */
    size_t outputs, block;
    int64_t frame; /* the next to be processed */
    float *past_input, *sound, *subtracted_sound;
    const rb_tape *side_tape; /* or NULL */
    float *side;
    int passes;       /* of warming, begun so far */
    int64_t pass_end; /* of the last of them */
};

static rowband_engine *copy_engine(const rowband_engine *design, int form, int band,
                                   rowband_error *error)
{
    rowband_option options[] = {
        {ROWBAND_OPTION_FORM, form}, {ROWBAND_OPTION_BANDS, band}, {ROWBAND_OPTION_END, 0}};
    return rowband_engine_copy(design, options, error);
}

static bool make_engines(rb_voice *voice, const rowband_engine *design, rb_voicing voicing,
                         rowband_error *error)
{
    int kept = voicing.mode == RB_BANDS_REST ? RB_EVERY_BAND : voicing.band;
    voice->engine = copy_engine(design, voicing.form, kept, error);
    if (!voice->engine)
        return false;

    int removed = voicing.mode == RB_BANDS_SOLO ? voicing.band - 1 : voicing.band;
    if (voicing.mode == RB_BANDS_UP_TO || removed < 0)
        return true;
    voice->subtracted = copy_engine(design, voicing.form, removed, error);
    return voice->subtracted != NULL;
}

rb_voice *rb_voice_new(const rowband_engine *design, rb_voicing voicing, size_t inputs,
                       size_t outputs, size_t block, rowband_error *error)
{
    size_t own_outputs = rowband_engine_output_channels(design);
    if (own_outputs != 1 && own_outputs != outputs) {
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "this preset gives %zu channels, and %zu are playing; start again to hear it",
                own_outputs, outputs);
        return NULL;
    }
    rb_voice *voice = calloc(1, sizeof *voice);
    if (!voice) {
        rb_fail_memory(error);
        return NULL;
    }
    voice->outputs = outputs;
    voice->block = block;
    voice->past_input = rb_aligned_calloc(block * inputs, sizeof(float));
    voice->sound = rb_aligned_calloc(block * own_outputs, sizeof(float));
    voice->subtracted_sound = rb_aligned_calloc(block * own_outputs, sizeof(float));
    bool allocated = voice->past_input && voice->sound && voice->subtracted_sound;
    if (allocated ? make_engines(voice, design, voicing, error) : rb_fail_memory(error))
        return voice;
    rb_voice_free(voice);
    return NULL;
}

void rb_voice_free(rb_voice *voice)
{
    if (!voice)
        return;
    rowband_engine_free(voice->engine);
    rowband_engine_free(voice->subtracted);
    free(voice->past_input);
    free(voice->sound);
    free(voice->side);
    free(voice->subtracted_sound);
    free(voice);
}

const rowband_engine *rb_voice_engine(const rb_voice *voice)
{
    return voice->engine;
}

void rb_voice_set(rb_voice *voice, rowband_control control, double value)
{
    rowband_engine_set(voice->engine, control, value);
    if (voice->subtracted)
        rowband_engine_set(voice->subtracted, control, value);
}

void rb_voice_set_axis(rb_voice *voice, const char *axis, double value, double glide_seconds)
{
    rowband_axis_set(voice->engine, axis, value, glide_seconds);
    if (voice->subtracted)
        rowband_axis_set(voice->subtracted, axis, value, glide_seconds);
}

void rb_voice_feed_axis(rb_voice *voice, const char *axis, const double *values)
{
    rowband_axis_feed(voice->engine, axis, values);
    if (voice->subtracted)
        rowband_axis_feed(voice->subtracted, axis, values);
}

bool rb_voice_take_side(rb_voice *voice, const rb_tape *side)
{
    voice->side = rb_aligned_calloc(voice->block * side->channels, sizeof(float));
    voice->side_tape = voice->side ? side : NULL;
    return voice->side != NULL;
}

static void run_engine(const rb_voice *voice, rowband_engine *engine, const float *in, float *out,
                       size_t frames)
{
    if (voice->side_tape)
        rowband_engine_feed_side(engine, voice->side, voice->side_tape->channels);
    rowband_engine_process(engine, in, out, frames);
}

static void run_engines(rb_voice *voice, const float *in, size_t frames)
{
    if (voice->side_tape)
        rb_tape_read(voice->side_tape, voice->frame, voice->side, frames);
    run_engine(voice, voice->engine, in, voice->sound, frames);
    if (voice->subtracted)
        run_engine(voice, voice->subtracted, in, voice->subtracted_sound, frames);
    voice->frame += (int64_t)frames;
}

/* How many frames of past input bear on the engine's output. */
static double memory_frames(const rowband_engine *engine)
{
    double frames = rowband_engine_get(engine, ROWBAND_TAIL) +
                    (double)rowband_engine_latency(engine) +
                    2 * rowband_engine_get(engine, ROWBAND_BLOCK);
    bool follows = false;
    for (size_t stage = 0; stage < rowband_stage_count(engine); stage++)
        follows |= rowband_stage_get(engine, stage, ROWBAND_STAGE_MOTION) == ROWBAND_MOTION_FOLLOW;
    for (size_t axis = 0; rowband_axis_name(engine, axis); axis++)
        follows |= rowband_axis_get(engine, rowband_axis_name(engine, axis), ROWBAND_AXIS_MOTION) ==
                   ROWBAND_MOTION_FOLLOW;
    return frames + (follows ? FOLLOWER_SECONDS * rowband_engine_get(engine, ROWBAND_RATE) : 0);
}

static void rewind_voice(rb_voice *voice, const rb_tape *input)
{
    /* The oldest of the tape is left alone, for it is about to be overwritten. */
    double reach = fmin(memory_frames(voice->engine), 0.95 * (double)input->capacity);
    int64_t first = (int64_t)fmax(0, (double)rb_tape_end(input) - reach);
    voice->frame = first - first % (int64_t)rowband_engine_get(voice->engine, ROWBAND_BLOCK);

    rowband_engine_reset(voice->engine, voice->frame);
    if (voice->subtracted)
        rowband_engine_reset(voice->subtracted, voice->frame);
    voice->pass_end = voice->frame;
}

bool rb_voice_warm(rb_voice *voice, const rb_tape *input, double seconds)
{
    double deadline = rb_clock_seconds() + seconds;
    if (voice->passes == 0)
        rewind_voice(voice, input);
    do {
        if (!rb_voice_catch_up(voice, input, voice->pass_end, 1))
            continue;
        if (voice->passes++ == WARMING_PASSES)
            return true;
        voice->pass_end = rb_tape_end(input);
    } while (rb_clock_seconds() < deadline);
    return false;
}

bool rb_voice_catch_up(rb_voice *voice, const rb_tape *input, int64_t end, size_t blocks)
{
    for (size_t done = 0; done < blocks && voice->frame < end; done++) {
        size_t frames = rb_min(voice->block - rb_modulo(voice->frame, voice->block),
                               (size_t)(end - voice->frame));
        rb_tape_read(input, voice->frame, voice->past_input, frames);
        run_engines(voice, voice->past_input, frames);
    }
    return voice->frame == end;
}

void rb_voice_process(rb_voice *voice, const float *in, float *out, size_t frames)
{
    bool mono = rowband_engine_output_channels(voice->engine) == 1;
    run_engines(voice, in, frames);
    for (size_t i = 0; i < frames * voice->outputs; i++) {
        size_t from = mono ? i / voice->outputs : i;
        out[i] = voice->sound[from] - voice->subtracted_sound[from];
    }
}
