/* The terminal screen of `live` and `audition`. */
#ifndef RB_SCREEN_SCREEN_H
#define RB_SCREEN_SCREEN_H

#include "device/stream.h"
#include "player/player.h"

typedef struct rb_screen rb_screen;

/* NULL where there can be no screen. */
rb_screen *rb_screen_open(const char *command, bool recording, bool colour);

/* Gives the terminal back. Takes NULL. */
void rb_screen_close(rb_screen *screen);

/* An error stays until a preset has loaded; the others go after a while. */
void rb_screen_notify(rb_screen *screen, rb_notice notice, const char *text);

/* Acts on the keys that are waiting. False if one of them says to quit. */
bool rb_screen_read_keys(rb_screen *screen, rb_player *player);

void rb_screen_draw(rb_screen *screen, const rb_player *player, const rb_stream_figures *figures);

#endif
