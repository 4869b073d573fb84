/* What OSC messages do to the player. */
#ifndef RB_PLAYER_REMOTE_H
#define RB_PLAYER_REMOTE_H

#include "player/osc.h"
#include "player/player.h"
#include "player/tracker.h"

typedef struct rb_remote {
    rb_player *player;
    rb_tracker tracker;
} rb_remote;

/* Its context is an rb_remote. */
rb_osc_handler rb_remote_obey;

#endif
