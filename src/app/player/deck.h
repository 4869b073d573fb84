/* The deck is all that happens on the audio thread: source, voice, crossfades and the safety
 * ceiling.
 *
 * rb_deck_cue() and rb_deck_process() belong to that thread, and the rest to one control thread. */
#ifndef RB_PLAYER_DECK_H
#define RB_PLAYER_DECK_H

#include "player/helm.h"
#include "player/loop.h"

typedef struct rb_format {
    double rate;
    size_t block;
    size_t microphones; /* channels from the device; 0 for none */
    size_t inputs;      /* of the engine */
    size_t outputs;     /* to the device */
    size_t sides;       /* channels of the side chain; 0 for none */
    bool surround;      /* the inputs are more than two speakers, as the preset lays them out */
} rb_format;

/* The channel of a sound that feeds an input; `channels` or more for silence. A sound with too few
 * is repeated, but not round a room: mono and stereo stay in front, and 5.1's surrounds go to the
 * sides of 7.1. */
static inline size_t rb_channel_for(const rb_format *format, size_t input, size_t channels)
{
    if (!format->surround || input < 2)
        return channels ? input % channels : 0;
    return format->inputs == 8 && channels == 6 && input >= 4 ? input ^ 2 : input;
}

typedef struct rb_deck rb_deck;

/* A NULL source is the microphone. The side chain is `side`, played once, or if that is NULL a
 * device's. Voices and sounds stay their maker's. NULL if memory is short. */
rb_deck *rb_deck_new(const rb_format *format, rb_voice *voice, const rb_loop *source,
                     const rb_loop *side);
void rb_deck_free(rb_deck *deck);

/* Gives the next call to process its time, by rb_clock_seconds(), and the frames of a device's side
 * chain, or NULL. Real-time. */
void rb_deck_cue(rb_deck *deck, double now, const float *side);

/* Any number of interleaved frames; `microphone` may be NULL. Real-time. */
void rb_deck_process(rb_deck *deck, const float *microphone, float *out, size_t frames);

/* Starts a crossfade to a warmed voice. Until rb_deck_is_changing() is false again, the old
 * voice is still in use and no other may be offered. */
void rb_deck_offer(rb_deck *deck, rb_voice *voice);
bool rb_deck_is_changing(const rb_deck *deck);

/* Crossfades to a source, which must last as long as the deck. */
void rb_deck_set_source(rb_deck *deck, const rb_loop *source);

/* The next frames rise from silence. */
void rb_deck_fade_in(rb_deck *deck);

/* Fades to silence, for good. */
void rb_deck_fade_out(rb_deck *deck);
bool rb_deck_has_faded(const rb_deck *deck);

/* What went into the voice, and what was heard. Any thread. */
const rb_tape *rb_deck_input(const rb_deck *deck);
const rb_tape *rb_deck_output(const rb_deck *deck);

/* NULL if there is no side chain. */
const rb_tape *rb_deck_side(const rb_deck *deck);

rb_helm *rb_deck_helm(const rb_deck *deck);

/* Samples that the ceiling has held at full scale. */
uint64_t rb_deck_clipped(const rb_deck *deck);

#endif
