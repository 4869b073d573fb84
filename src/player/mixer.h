/* All that happens on the audio thread: source, voice, crossfades and the safety ceiling.
 *
 * rb_mixer_process() belongs to that thread, and the other calls to one control thread. */
#ifndef RB_PLAYER_MIXER_H
#define RB_PLAYER_MIXER_H

#include "player/loop.h"
#include "player/voice.h"

typedef struct rb_format {
    double rate;
    size_t block;
    size_t microphones; /* channels from the device; 0 for none */
    size_t inputs;      /* of the engine */
    size_t outputs;     /* to the device */
} rb_format;

typedef struct rb_mixer rb_mixer;

/* A NULL source is the microphone. Voices and sources stay their maker's. NULL if memory is
 * short. */
rb_mixer *rb_mixer_new(const rb_format *format, rb_voice *voice, const rb_loop *source);
void rb_mixer_free(rb_mixer *mixer);

/* Any number of interleaved frames; `microphone` may be NULL. Real-time. */
void rb_mixer_process(rb_mixer *mixer, const float *microphone, float *out, size_t frames);

/* Starts a crossfade to a warmed voice. Until rb_mixer_is_changing() is false again, the old
 * voice is still in use and no other may be offered. */
void rb_mixer_offer(rb_mixer *mixer, rb_voice *voice);
bool rb_mixer_is_changing(const rb_mixer *mixer);

/* Crossfades to a source, which must last as long as the mixer. */
void rb_mixer_set_source(rb_mixer *mixer, const rb_loop *source);

/* Fades to silence, for good. */
void rb_mixer_fade_out(rb_mixer *mixer);
bool rb_mixer_has_faded(const rb_mixer *mixer);

/* What went into the voice, and what was heard. Any thread. */
const rb_tape *rb_mixer_input(const rb_mixer *mixer);
const rb_tape *rb_mixer_output(const rb_mixer *mixer);

/* Samples that the ceiling has held at full scale. */
uint64_t rb_mixer_clipped(const rb_mixer *mixer);

#endif
