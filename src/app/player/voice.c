#include "player/voice.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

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
    int kept = voicing.mode == RB_BANDS_REST ? RB_ALL_BANDS : voicing.band;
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

static void run_engines(rb_voice *voice, const float *in, size_t frames)
{
    rowband_engine_process(voice->engine, in, voice->sound, frames);
    if (voice->subtracted)
        rowband_engine_process(voice->subtracted, in, voice->subtracted_sound, frames);
    voice->frame += (int64_t)frames;
}

/* How many frames of past input bear on the engine's output. */
static double memory_frames(const rowband_engine *engine)
{
    double frames = rowband_engine_get(engine, ROWBAND_TAIL) +
                    (double)rowband_engine_latency(engine) +
                    2 * rowband_engine_get(engine, ROWBAND_BLOCK);
    for (size_t stage = 0; stage < rowband_stage_count(engine); stage++)
        if (rowband_stage_get(engine, stage, ROWBAND_STAGE_MOTION) == ROWBAND_MOTION_FOLLOW)
            return frames + FOLLOWER_SECONDS * rowband_engine_get(engine, ROWBAND_RATE);
    return frames;
}

void rb_voice_warm(rb_voice *voice, const rb_tape *input)
{
    /* The oldest of the tape is left alone, for it is about to be overwritten. */
    double reach = fmin(memory_frames(voice->engine), 0.95 * (double)input->capacity);
    int64_t first = (int64_t)fmax(0, (double)rb_tape_end(input) - reach);
    voice->frame = first - first % (int64_t)rowband_engine_get(voice->engine, ROWBAND_BLOCK);

    rowband_engine_reset(voice->engine, voice->frame);
    if (voice->subtracted)
        rowband_engine_reset(voice->subtracted, voice->frame);
    for (int pass = 0; pass < WARMING_PASSES; pass++)
        rb_voice_catch_up(voice, input, rb_tape_end(input), SIZE_MAX);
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
