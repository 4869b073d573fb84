/* Loading a preset for `live` and `audition`, at the start or while they play. */
#ifndef RB_CLI_PLAY_LOADING_H
#define RB_CLI_PLAY_LOADING_H

#include "cli/equipment.h"
#include "player/loader.h"

typedef struct rb_play_loading {
    const rb_options *options;
    const rb_equipment *equipment;
    bool built_in_sound; /* at the start */
} rb_play_loading;

/* Reads the preset, unless `result` already has it, and makes its engine. Any thread. */
void rb_load_for_playing(const rb_play_loading *loading, const char *name, rb_loaded *result);

#endif
