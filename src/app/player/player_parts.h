/* The inside of a player, for player.c and player_controls.c alone. */
#ifndef RB_PLAYER_PLAYER_PARTS_H
#define RB_PLAYER_PLAYER_PARTS_H

#include "player/clipping.h"
#include "player/player.h"
#include "player/sources.h"
#include "player/watch.h"

struct rb_player {
    rb_player_setup setup;
    rb_player_state state;
    rb_sources sources;
    rb_loop side;
    rb_deck *deck;
    rb_clipping clipping;

    rb_loaded design; /* its engine never runs; the voices are copies of it */
    rb_voice *playing, *incoming;
    bool voice_is_stale, is_warming;

    double heading, ahead; /* the yaw that last arrived, and the one that counts as 0 */

    rb_loader loader;
    rb_watch watch;
    size_t wanted_preset;
    bool load_is_wanted;
};

static inline void rb_player_notify(const rb_player *player, rb_notice notice, const char *text)
{
    player->setup.notify(player->setup.context, notice, text);
}

#endif
