/* The sounds that a player can step through: the built-in ones, a file and the microphone. */
#ifndef RB_PLAYER_SOURCES_H
#define RB_PLAYER_SOURCES_H

#include "player/deck.h"
#include "player/synth.h"

enum {
    RB_SOURCE_FILE = RB_SOUND_COUNT,
    RB_SOURCE_MICROPHONE,
    RB_SOURCE_COUNT
};

typedef struct rb_sources {
    double rate;
    const char *names[RB_SOURCE_COUNT]; /* NULL for one that is absent */
    rb_loop loops[RB_SOURCE_COUNT];     /* each is made when it is first chosen */
    size_t chosen;
} rb_sources;

/* Chooses the source named `first`, or the file if that is NULL. */
bool rb_sources_open(rb_sources *sources, const rb_format *format, const char *file,
                     const char *first, rb_warnings *warnings, rowband_error *error);
void rb_sources_release(rb_sources *sources);

/* On failure the choice stays. */
bool rb_sources_next(rb_sources *sources, rowband_error *error);

const char *rb_sources_name(const rb_sources *sources);

/* NULL for the microphone. */
const rb_loop *rb_sources_loop(const rb_sources *sources);

#endif
