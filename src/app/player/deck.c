/* Each block goes from the source (a loop or the microphone), through the voice, to a ceiling at
 * full scale. What went in and what came out are kept on two tapes, for warming new voices and for
 * the recorder and the screen. The control thread asks for a change by storing to an atomic field;
 * the audio thread sees it at its next block, and makes the change as a crossfade. */
#include "player/deck.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "changeover/changeover.h"

#include <stdlib.h>
#include <string.h>

#define FADE_SECONDS 0.03
#define INPUT_SECONDS 66.0 /* enough to warm the longest mask */
#define SIDE_SECONDS 20.0  /* and a level follower */
#define OUTPUT_SECONDS 8.0 /* how long the disk may stall under a recording */
#define MAX_TAPE_SAMPLES ((size_t)32 << 20)
/* Blocks of past input that a new voice runs in each block: more than one, or it would never
 * catch up. */
#define CATCH_UP_BLOCKS 2
#define CLOCK_SECONDS 0.25      /* over which the times of callbacks are averaged */
#define CLOCK_JUMP_SECONDS 0.05 /* further out than this, the device has stopped for a while */

struct rb_deck {
    rb_format format;
    rb_tape input, output, side;
    const rb_loop *side_file;
    rb_helm *helm;

    _Atomic(rb_voice *) offered;
    _Atomic(const rb_loop *) wanted_source;
    atomic_bool starting, ending, ended;
    _Atomic uint64_t clipped;

    /* The audio thread's own. */
    rb_changeover voices;
    const rb_loop *source, *next_source;
    rb_crossfade source_fade, start_fade, end_fade;
    float *dry, *faded_in, *side_block;
    const float *cued_side;
    double cued_time, time; /* of the call's first frame, and of the next */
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

rb_deck *rb_deck_new(const rb_format *format, rb_voice *voice, const rb_loop *source,
                     const rb_loop *side)
{
    rb_deck *deck = calloc(1, sizeof *deck);
    if (!deck)
        return NULL;
    size_t inputs = format->inputs;
    size_t outputs = format->outputs;
    deck->format = *format;
    rb_crossfade fade = {.length = ceil(FADE_SECONDS * format->rate), .eased = true};
    deck->source_fade = deck->end_fade = deck->start_fade = fade;
    deck->start_fade.elapsed = fade.length;
    deck->side_file = side;
    deck->helm = rb_helm_new(format->rate, format->block);
    deck->side_block = rb_aligned_calloc(format->block * format->sides, sizeof(float));
    deck->source = deck->next_source = source;
    atomic_init(&deck->wanted_source, source);
    deck->dry = rb_aligned_calloc(format->block * inputs, sizeof(float));
    deck->faded_in = rb_aligned_calloc(format->block * rb_max(inputs, outputs), sizeof(float));
    deck->voices = (rb_changeover){.process = process_voice,
                                   .channels = outputs,
                                   .scratch = deck->faded_in,
                                   .fade = fade,
                                   .playing = voice};
    size_t sides = format->sides;
    if (deck->dry && deck->faded_in && deck->helm && deck->side_block &&
        (!sides || rb_tape_init(&deck->side, sides, tape_frames(format, SIDE_SECONDS, sides))) &&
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
    rb_tape_release(&deck->side);
    free(deck->helm);
    free(deck->side_block);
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
        for (size_t input = 0; input < inputs; input++) {
            size_t c = rb_channel_for(&deck->format, input, channels);
            dry[frame * inputs + input] = samples && c < channels ? samples[at * channels + c] : 0;
        }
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

static void gather_side(rb_deck *deck, size_t frames)
{
    size_t channels = deck->format.sides;
    const rb_loop *file = deck->side_file;
    const float *samples = deck->cued_side;
    size_t given = samples ? frames : 0;
    size_t at = (size_t)rb_tape_end(&deck->side);
    if (samples) {
        deck->cued_side += frames * channels;
    } else if (file && at < file->frames) {
        samples = file->samples + at * channels;
        given = rb_min(frames, file->frames - at);
    }
    for (size_t i = 0; i < frames * channels; i++)
        deck->side_block[i] = i < given * channels ? samples[i] : 0;
    rb_tape_write(&deck->side, deck->side_block, frames);
}

static void run_voices(rb_deck *deck, float *out, size_t frames)
{
    rb_voice *offered = atomic_load(&deck->offered);
    if (offered && !deck->voices.leaving &&
        rb_voice_catch_up(offered, &deck->input, rb_tape_end(&deck->input), CATCH_UP_BLOCKS)) {
        rb_helm_join(deck->helm, offered);
        rb_changeover_begin(&deck->voices, offered, 0);
    }
    rb_helm_steer(deck->helm, deck->voices.playing, deck->voices.leaving, deck->cued_time,
                  deck->time, frames);
    deck->time += (double)frames / deck->format.rate;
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

static void fade_in(rb_deck *deck, float *out, size_t frames)
{
    size_t bytes = frames * deck->format.outputs * sizeof *out;
    if (atomic_exchange(&deck->starting, false))
        deck->start_fade.elapsed = 0;
    if (deck->start_fade.elapsed >= deck->start_fade.length)
        return;
    memcpy(deck->faded_in, out, bytes);
    memset(out, 0, bytes);
    rb_crossfade_run(&deck->start_fade, out, deck->faded_in, deck->format.outputs, frames);
}

static void process_block(rb_deck *deck, const float *microphone, float *out, size_t frames)
{
    size_t outputs = deck->format.outputs;
    gather_input(deck, microphone, frames);
    if (deck->format.sides)
        gather_side(deck, frames);
    run_voices(deck, out, frames);
    apply_ceiling(deck, out, frames * outputs);
    fade_in(deck, out, frames);
    bool ended =
        atomic_load(&deck->ending) && rb_crossfade_run(&deck->end_fade, out, NULL, outputs, frames);
    rb_tape_write(&deck->input, deck->dry, frames);
    rb_tape_write(&deck->output, out, frames);
    atomic_store(&deck->ended, ended);
}

/* Callbacks come unevenly, and frames do not: the deck's time runs by its frames, and is only drawn
 * gently towards the clock. */
void rb_deck_cue(rb_deck *deck, double now, const float *side)
{
    double block_seconds = (double)deck->format.block / deck->format.rate;
    double error = now - deck->time;
    bool jumped = fabs(error) > CLOCK_JUMP_SECONDS + block_seconds;
    deck->time += jumped ? error : error * fmin(1, block_seconds / CLOCK_SECONDS);
    deck->cued_time = deck->time;
    deck->cued_side = side;
}

void rb_deck_process(rb_deck *deck, const float *microphone, float *out, size_t frames)
{
    const rb_format *format = &deck->format;
    for (size_t done = 0; done < frames; done += format->block)
        process_block(deck, microphone ? microphone + done * format->microphones : NULL,
                      out + done * format->outputs, rb_min(format->block, frames - done));
    deck->cued_side = NULL;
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

void rb_deck_fade_in(rb_deck *deck)
{
    atomic_store(&deck->starting, true);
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

const rb_tape *rb_deck_side(const rb_deck *deck)
{
    return deck->format.sides ? &deck->side : NULL;
}

rb_helm *rb_deck_helm(const rb_deck *deck)
{
    return deck->helm;
}

uint64_t rb_deck_clipped(const rb_deck *deck)
{
    return atomic_load(&deck->clipped);
}
