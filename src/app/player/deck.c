/* Each block goes from the source (a loop or the microphone), through the voice, to a ceiling at
 * full scale. What went in and what came out are kept on two tapes, for warming new voices and for
 * the recorder and the screen. The control thread asks for a change by storing to an atomic field;
 * the audio thread sees it at its next block, and makes the change as a crossfade. */
#include "player/deck.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "changeover/changeover.h"

#include <stdlib.h>

#define FADE_SECONDS 0.03
#define INPUT_SECONDS 66.0 /* enough to warm the longest mask */
#define OUTPUT_SECONDS 8.0 /* how long the disk may stall under a recording */
#define MAX_TAPE_SAMPLES ((size_t)32 << 20)
/* Blocks of past input that a new voice runs in each block: more than one, or it would never
 * catch up. */
#define CATCH_UP_BLOCKS 2

struct rb_deck {
    rb_format format;
    rb_tape input, output;

    _Atomic(rb_voice *) offered;
    _Atomic(const rb_loop *) wanted_source;
    atomic_bool ending, ended;
    _Atomic uint64_t clipped;

    /* The audio thread's own. */
    rb_changeover voices;
    const rb_loop *source, *next_source;
    rb_crossfade source_fade, end_fade;
    float *dry, *faded_in;
};

static size_t tape_frames(const rb_format *format, double seconds, size_t channels)
{
    size_t frames = rb_min((size_t)(seconds * format->rate), MAX_TAPE_SAMPLES / channels);
    return rb_max(frames, rb_max(4 * format->block, 1 << 15));
}

static void process_voice(void *voice, const float *in, float *out, size_t frames)
{
    rb_voice_process(voice, in, out, frames);
}

rb_deck *rb_deck_new(const rb_format *format, rb_voice *voice, const rb_loop *source)
{
    rb_deck *deck = calloc(1, sizeof *deck);
    if (!deck)
        return NULL;
    size_t inputs = format->inputs;
    size_t outputs = format->outputs;
    deck->format = *format;
    rb_crossfade fade = {.length = ceil(FADE_SECONDS * format->rate), .eased = true};
    deck->source_fade = deck->end_fade = fade;
    deck->source = deck->next_source = source;
    atomic_init(&deck->wanted_source, source);
    deck->dry = rb_aligned_calloc(format->block * inputs, sizeof(float));
    deck->faded_in = rb_aligned_calloc(format->block * rb_max(inputs, outputs), sizeof(float));
    deck->voices = (rb_changeover){.process = process_voice,
                                   .channels = outputs,
                                   .scratch = deck->faded_in,
                                   .fade = fade,
                                   .playing = voice};
    if (deck->dry && deck->faded_in &&
        rb_tape_init(&deck->input, inputs, tape_frames(format, INPUT_SECONDS, inputs)) &&
        rb_tape_init(&deck->output, outputs, tape_frames(format, OUTPUT_SECONDS, outputs)))
        return deck;
    rb_deck_free(deck);
    return NULL;
}

void rb_deck_free(rb_deck *deck)
{
    if (!deck)
        return;
    rb_tape_release(&deck->input);
    rb_tape_release(&deck->output);
    free(deck->dry);
    free(deck->faded_in);
    free(deck);
}

/* A source with fewer channels than the engine is repeated across them. */
static void read_source(const rb_deck *deck, const rb_loop *source, const float *microphone,
                        float *dry, size_t frames)
{
    size_t inputs = deck->format.inputs;
    size_t channels = source ? source->channels : deck->format.microphones;
    const float *samples = source ? source->samples : microphone;
    size_t length = source ? source->frames : frames;
    size_t at = source ? rb_modulo(rb_tape_end(&deck->input), length) : 0;

    for (size_t frame = 0; frame < frames; frame++) {
        for (size_t c = 0; c < inputs; c++)
            dry[frame * inputs + c] =
                samples && channels ? samples[at * channels + c % channels] : 0;
        at = at + 1 < length ? at + 1 : 0;
    }
}

static void gather_input(rb_deck *deck, const float *microphone, size_t frames)
{
    if (deck->next_source == deck->source) {
        deck->next_source = atomic_load(&deck->wanted_source);
        deck->source_fade.elapsed = 0;
    }
    read_source(deck, deck->source, microphone, deck->dry, frames);
    if (deck->next_source == deck->source)
        return;
    read_source(deck, deck->next_source, microphone, deck->faded_in, frames);
    if (rb_crossfade_run(&deck->source_fade, deck->dry, deck->faded_in, deck->format.inputs,
                         frames))
        deck->source = deck->next_source;
}

static void run_voices(rb_deck *deck, float *out, size_t frames)
{
    rb_voice *offered = atomic_load(&deck->offered);
    if (offered && !deck->voices.leaving &&
        rb_voice_catch_up(offered, &deck->input, rb_tape_end(&deck->input), CATCH_UP_BLOCKS))
        rb_changeover_begin(&deck->voices, offered, 0);
    if (rb_changeover_process(&deck->voices, deck->dry, out, frames))
        atomic_store(&deck->offered, NULL); /* the control thread may now free the old voice */
}

static void apply_ceiling(rb_deck *deck, float *samples, size_t count)
{
    uint64_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabsf(samples[i]) <= 1)
            continue;
        samples[i] = isnan(samples[i]) ? 0 : copysignf(1, samples[i]);
        clipped++;
    }
    atomic_fetch_add(&deck->clipped, clipped);
}

static void process_block(rb_deck *deck, const float *microphone, float *out, size_t frames)
{
    size_t outputs = deck->format.outputs;
    gather_input(deck, microphone, frames);
    run_voices(deck, out, frames);
    apply_ceiling(deck, out, frames * outputs);
    bool ended =
        atomic_load(&deck->ending) && rb_crossfade_run(&deck->end_fade, out, NULL, outputs, frames);
    rb_tape_write(&deck->input, deck->dry, frames);
    rb_tape_write(&deck->output, out, frames);
    atomic_store(&deck->ended, ended);
}

void rb_deck_process(rb_deck *deck, const float *microphone, float *out, size_t frames)
{
    const rb_format *format = &deck->format;
    for (size_t done = 0; done < frames; done += format->block)
        process_block(deck, microphone ? microphone + done * format->microphones : NULL,
                      out + done * format->outputs, rb_min(format->block, frames - done));
}

void rb_deck_offer(rb_deck *deck, rb_voice *voice)
{
    atomic_store(&deck->offered, voice);
}

bool rb_deck_is_changing(const rb_deck *deck)
{
    return atomic_load(&deck->offered) != NULL;
}

void rb_deck_set_source(rb_deck *deck, const rb_loop *source)
{
    atomic_store(&deck->wanted_source, source);
}

void rb_deck_fade_out(rb_deck *deck)
{
    atomic_store(&deck->ending, true);
}

bool rb_deck_has_faded(const rb_deck *deck)
{
    return atomic_load(&deck->ended);
}

const rb_tape *rb_deck_input(const rb_deck *deck)
{
    return &deck->input;
}

const rb_tape *rb_deck_output(const rb_deck *deck)
{
    return &deck->output;
}

uint64_t rb_deck_clipped(const rb_deck *deck)
{
    return atomic_load(&deck->clipped);
}
