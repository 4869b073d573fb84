/* What the keys do to the player. */
#ifndef RB_SCREEN_KEYS_H
#define RB_SCREEN_KEYS_H

#include "player/player.h"

/* The bands that the keys reach, one for each digit. */
#define RB_KEY_BANDS 10

typedef struct rb_key_help {
    const char *keys, *meaning;
} rb_key_help;

/* Ends with {NULL}. */
extern const rb_key_help rb_key_helps[];

/* Whether it grows towards the listener's left, and so is drawn and steered that way. Takes NULL.
 */
bool rb_axis_runs_left(const char *axis);

/* `key` is a character or an ncurses code. One that means nothing is ignored. */
void rb_press_key(rb_player *player, int key);

#endif
