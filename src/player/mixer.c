#include "player/mixer.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

#define FADE_SECONDS 0.03
#define INPUT_SECONDS 66.0 /* enough to warm the longest mask */
#define OUTPUT_SECONDS 8.0 /* how long the disk may stall under a recording */
#define MAX_TAPE_SAMPLES ((size_t)32 << 20)
/* More than one, so that a voice that arrives late gains on the input. */
#define CATCH_UP_BLOCKS 2

struct rb_mixer {
    rb_format format;
    size_t fade_frames;
    rb_tape input, output;

    _Atomic(rb_voice *) offered;
    _Atomic(const rb_loop *) wanted_source;
    atomic_bool ending, ended;
    _Atomic uint64_t clipped;

    /* The audio thread's own. Each fade counts the frames that it has run. */
    rb_voice *voice;
    const rb_loop *source, *next_source;
    size_t voice_fade, source_fade, end_fade;
    float *dry, *faded_in;
};

static size_t tape_frames(const rb_format *format, double seconds, size_t channels)
{
    size_t frames = rb_min((size_t)(seconds * format->rate), MAX_TAPE_SAMPLES / channels);
    return rb_max(frames, rb_max(4 * format->block, 1 << 15));
}

rb_mixer *rb_mixer_new(const rb_format *format, rb_voice *voice, const rb_loop *source)
{
    rb_mixer *mixer = calloc(1, sizeof *mixer);
    if (!mixer)
        return NULL;
    size_t inputs = format->inputs;
    size_t outputs = format->outputs;
    mixer->format = *format;
    mixer->fade_frames = (size_t)ceil(FADE_SECONDS * format->rate);
    mixer->voice = voice;
    mixer->source = mixer->next_source = source;
    atomic_init(&mixer->wanted_source, source);
    mixer->dry = rb_aligned_calloc(format->block * inputs, sizeof(float));
    mixer->faded_in = rb_aligned_calloc(format->block * rb_max(inputs, outputs), sizeof(float));
    if (mixer->dry && mixer->faded_in &&
        rb_tape_init(&mixer->input, inputs, tape_frames(format, INPUT_SECONDS, inputs)) &&
        rb_tape_init(&mixer->output, outputs, tape_frames(format, OUTPUT_SECONDS, outputs)))
        return mixer;
    rb_mixer_free(mixer);
    return NULL;
}

void rb_mixer_free(rb_mixer *mixer)
{
    if (!mixer)
        return;
    rb_tape_release(&mixer->input);
    rb_tape_release(&mixer->output);
    free(mixer->dry);
    free(mixer->faded_in);
    free(mixer);
}

/* Moves `sound` towards `target`, or silence if that is NULL; true when it has arrived. The two
 * weights sum to one, so a fade between equal sounds changes nothing. */
static bool fade(const rb_mixer *mixer, size_t *progress, float *sound, const float *target,
                 size_t channels, size_t frames)
{
    for (size_t frame = 0; frame < frames; frame++) {
        *progress = rb_min(*progress + 1, mixer->fade_frames);
        float t = (float)*progress / (float)mixer->fade_frames;
        float weight = t * t * (3 - 2 * t);
        for (size_t i = frame * channels; i < (frame + 1) * channels; i++)
            sound[i] += weight * ((target ? target[i] : 0) - sound[i]);
    }
    return *progress == mixer->fade_frames;
}

/* A source with fewer channels than the engine is repeated across them. */
static void read_source(const rb_mixer *mixer, const rb_loop *source, const float *microphone,
                        float *dry, size_t frames)
{
    size_t inputs = mixer->format.inputs;
    size_t channels = source ? source->channels : mixer->format.microphones;
    const float *samples = source ? source->samples : microphone;
    size_t length = source ? source->frames : frames;
    size_t at = source ? rb_modulo(rb_tape_end(&mixer->input), length) : 0;

    for (size_t frame = 0; frame < frames; frame++) {
        for (size_t c = 0; c < inputs; c++)
            dry[frame * inputs + c] =
                samples && channels ? samples[at * channels + c % channels] : 0;
        at = at + 1 < length ? at + 1 : 0;
    }
}

static void gather_input(rb_mixer *mixer, const float *microphone, size_t frames)
{
    if (mixer->next_source == mixer->source) {
        mixer->next_source = atomic_load(&mixer->wanted_source);
        mixer->source_fade = 0;
    }
    read_source(mixer, mixer->source, microphone, mixer->dry, frames);
    if (mixer->next_source == mixer->source)
        return;
    read_source(mixer, mixer->next_source, microphone, mixer->faded_in, frames);
    if (fade(mixer, &mixer->source_fade, mixer->dry, mixer->faded_in, mixer->format.inputs, frames))
        mixer->source = mixer->next_source;
}

static void run_voices(rb_mixer *mixer, float *out, size_t frames)
{
    rb_voice_process(mixer->voice, mixer->dry, out, frames);

    rb_voice *offered = atomic_load(&mixer->offered);
    if (!offered ||
        !rb_voice_catch_up(offered, &mixer->input, rb_tape_end(&mixer->input), CATCH_UP_BLOCKS))
        return;
    rb_voice_process(offered, mixer->dry, mixer->faded_in, frames);
    if (fade(mixer, &mixer->voice_fade, out, mixer->faded_in, mixer->format.outputs, frames)) {
        mixer->voice = offered;
        mixer->voice_fade = 0;
        atomic_store(&mixer->offered, NULL);
    }
}

static void apply_ceiling(rb_mixer *mixer, float *samples, size_t count)
{
    uint64_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabsf(samples[i]) <= 1)
            continue;
        samples[i] = isnan(samples[i]) ? 0 : copysignf(1, samples[i]);
        clipped++;
    }
    atomic_fetch_add(&mixer->clipped, clipped);
}

static void process_block(rb_mixer *mixer, const float *microphone, float *out, size_t frames)
{
    size_t outputs = mixer->format.outputs;
    gather_input(mixer, microphone, frames);
    run_voices(mixer, out, frames);
    apply_ceiling(mixer, out, frames * outputs);
    bool ended =
        atomic_load(&mixer->ending) && fade(mixer, &mixer->end_fade, out, NULL, outputs, frames);
    rb_tape_write(&mixer->input, mixer->dry, frames);
    rb_tape_write(&mixer->output, out, frames);
    atomic_store(&mixer->ended, ended);
}

void rb_mixer_process(rb_mixer *mixer, const float *microphone, float *out, size_t frames)
{
    const rb_format *format = &mixer->format;
    for (size_t done = 0; done < frames; done += format->block)
        process_block(mixer, microphone ? microphone + done * format->microphones : NULL,
                      out + done * format->outputs, rb_min(format->block, frames - done));
}

void rb_mixer_offer(rb_mixer *mixer, rb_voice *voice)
{
    atomic_store(&mixer->offered, voice);
}

bool rb_mixer_is_changing(const rb_mixer *mixer)
{
    return atomic_load(&mixer->offered) != NULL;
}

void rb_mixer_set_source(rb_mixer *mixer, const rb_loop *source)
{
    atomic_store(&mixer->wanted_source, source);
}

void rb_mixer_fade_out(rb_mixer *mixer)
{
    atomic_store(&mixer->ending, true);
}

bool rb_mixer_has_faded(const rb_mixer *mixer)
{
    return atomic_load(&mixer->ended);
}

const rb_tape *rb_mixer_input(const rb_mixer *mixer)
{
    return &mixer->input;
}

const rb_tape *rb_mixer_output(const rb_mixer *mixer)
{
    return &mixer->output;
}

uint64_t rb_mixer_clipped(const rb_mixer *mixer)
{
    return atomic_load(&mixer->clipped);
}
