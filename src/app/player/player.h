/* What is playing, and every way to change it while it plays.
 *
 * All calls belong to one control thread. The audio thread runs rb_deck_process() on
 * rb_player_deck(). A change that needs another engine is made in rb_player_poll(): a new voice
 * is warmed with the recent input and offered to the deck, which crossfades to it. */
#ifndef RB_PLAYER_PLAYER_H
#define RB_PLAYER_PLAYER_H

#include "player/deck.h"
#include "player/loader.h"

typedef enum rb_notice {
    RB_NOTICE_WARNING,
    RB_NOTICE_NEWS,
    RB_NOTICE_LOADED, /* a preset is playing, so any earlier error is past */
    RB_NOTICE_ERROR   /* one could not be loaded */
} rb_notice;

typedef struct rb_player_setup {
    rb_format format;
    rb_voicing voicing;
    const char *const *presets; /* to step through; they must outlast the player */
    size_t preset_count, first_preset;
    const char *file;      /* to loop, or NULL */
    const char *source;    /* a built-in sound or "mic"; NULL for the file */
    const char *side_file; /* or NULL */
    bool may_feed_back;    /* the microphone is a real one */
    rb_load_function *load;
    void (*notify)(void *context, rb_notice notice, const char *text);
    void *context; /* of both */
} rb_player_setup;

typedef struct rb_player_state {
    const char *preset, *about, *source;
    const char *loading; /* the name of a preset, or NULL */
    rb_voicing voicing;
    double position; /* NaN while the motion has it */
    double mix, gain_db;
    bool bypass;
    size_t axis; /* that the keys move, counted from 1; 0 for the position */
} rb_player_state;

typedef struct rb_player rb_player;

/* Takes over `first`, the first preset already loaded, even if it fails. NULL on failure. */
rb_player *rb_player_new(const rb_player_setup *setup, rb_loaded *first, rowband_error *error);

/* Only once the audio thread has stopped. It waits while rb_player_is_loading(). Takes NULL. */
void rb_player_free(rb_player *player);
bool rb_player_is_loading(const rb_player *player);

/* Call about a hundred times a second; `now` is a steady clock, in seconds. It works for a short
 * while at most, and is true if it has more to do at once. */
bool rb_player_poll(rb_player *player, double now);

/* Whether a preset is loading or a voice is on its way in. */
bool rb_player_is_changing(const rb_player *player);

rb_deck *rb_player_deck(const rb_player *player);
const rb_format *rb_player_format(const rb_player *player);

/* Both hold until the next poll. */
const rb_player_state *rb_player_state_of(const rb_player *player);
const rowband_engine *rb_player_engine(const rb_player *player);

/* Values are held to their ranges. */
void rb_player_set(rb_player *player, rowband_control control, double value);
/* As rb_helm_set(). False if the preset has no such axis. */
bool rb_player_set_axis(rb_player *player, const char *name, double value, double arrival);
/* Makes the yaw that last arrived straight ahead, for those that follow. */
void rb_player_recentre(rb_player *player);
/* The value at which an axis is held, or NaN. */
double rb_player_held_axis(const rb_player *player, const char *axis);
/* Whether it is held, as itself or as an axis that it moves. */
bool rb_player_holds_position(const rb_player *player);
/* The axis that the keys move, or NULL for the position. */
const char *rb_player_selected_axis(const rb_player *player);
void rb_player_next_axis(rb_player *player);
void rb_player_set_voicing(rb_player *player, rb_voicing voicing);
void rb_player_step_preset(rb_player *player, int step);
void rb_player_next_source(rb_player *player);

#endif
