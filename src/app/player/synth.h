/* The built-in sounds. */
#ifndef RB_PLAYER_SYNTH_H
#define RB_PLAYER_SYNTH_H

#include "player/loop.h"

typedef enum rb_sound {
    RB_SOUND_NOISE,
    RB_SOUND_CLICKS,
    RB_SOUND_SAW,
    RB_SOUND_CHIRP,
    RB_SOUND_DRUMS,
    RB_SOUND_COUNT
} rb_sound;

const char *rb_sound_name(rb_sound sound);

/* Its largest sample, where full scale is 1. */
double rb_sound_peak(rb_sound sound);

/* A mono loop, the same on every run. */
bool rb_sound_make(rb_sound sound, double rate, rb_loop *loop, rowband_error *error);

#endif
