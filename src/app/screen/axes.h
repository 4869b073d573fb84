/* The dashboard's first rows: every axis's value, and a slider for what the keys move. */
#ifndef RB_SCREEN_AXES_H
#define RB_SCREEN_AXES_H

#include "player/player.h"

#define RB_LABEL_WIDTH 10

/* One if the position says all that there is to say; else two. */
int rb_axes_rows(const rb_player *player);
void rb_draw_axes(int top, const rb_player *player);

#endif
