/* The presets that the keys step through: the shipped ones, and the one that the user named. */
#ifndef RB_CLI_PLAYLIST_H
#define RB_CLI_PLAYLIST_H

#include "base/error.h"
#include "preset/shipped.h"

typedef struct rb_playlist {
    const char **names;
    size_t count;
    size_t first; /* the place of the one named, which is the caller's own pointer */
    rb_preset_names shipped;
} rb_playlist;

/* Release it whether or not this fails. */
bool rb_playlist_make(rb_playlist *playlist, const char *named, rowband_error *error);
void rb_playlist_release(rb_playlist *playlist);

#endif
