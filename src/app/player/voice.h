/* One way to hear a preset: an engine, or the difference of two that keep different bands. */
#ifndef RB_PLAYER_VOICE_H
#define RB_PLAYER_VOICE_H

#include "player/tape.h"

#include <rowband/rowband.h>

#define RB_EVERY_BAND (-1)
#define RB_OWN_FORM (-1)

typedef enum rb_band_mode {
    RB_BANDS_UP_TO, /* bands 0..band */
    RB_BANDS_SOLO,  /* that band alone */
    RB_BANDS_REST   /* what bands 0..band leave out */
} rb_band_mode;

typedef struct rb_voicing {
    int form; /* a rowband_form, or RB_OWN_FORM */
    int band; /* RB_EVERY_BAND only with RB_BANDS_UP_TO */
    rb_band_mode mode;
} rb_voicing;

typedef struct rb_voice rb_voice;

/* Shares the masks of `design`. A call to process takes at most `block` frames, and gives
 * `outputs` channels: the engine's own count, or any if that is one. */
rb_voice *rb_voice_new(const rowband_engine *design, rb_voicing voicing, size_t inputs,
                       size_t outputs, size_t block, rowband_error *error);
void rb_voice_free(rb_voice *voice);

/* For looking at, from any thread. */
const rowband_engine *rb_voice_engine(const rb_voice *voice);

/* Any thread. An axis that the preset lacks is ignored. */
void rb_voice_set(rb_voice *voice, rowband_control control, double value);
void rb_voice_set_axis(rb_voice *voice, const char *axis, double value, double glide_seconds);

/* For the next call to process. Real-time. */
void rb_voice_feed_axis(rb_voice *voice, const char *axis, const double *values);

/* Gives a new voice its side chain: a tape that is never behind the input. False if memory is
 * short. */
bool rb_voice_take_side(rb_voice *voice, const rb_tape *side);

/* Runs a new voice over enough of the past to sound as if it had always been playing. If that
 * takes longer than `seconds` it returns false, and is to be called again. */
bool rb_voice_warm(rb_voice *voice, const rb_tape *input, double seconds);

/* Runs at most `blocks` blocks of the input that the voice has yet to hear, up to frame `end`.
 * True once it is there. Real-time. */
bool rb_voice_catch_up(rb_voice *voice, const rb_tape *input, int64_t end, size_t blocks);

/* Real-time. */
void rb_voice_process(rb_voice *voice, const float *in, float *out, size_t frames);

#endif
