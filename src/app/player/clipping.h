/* Telling clipping that lasts, as feedback does, from a loud moment. */
#ifndef RB_PLAYER_CLIPPING_H
#define RB_PLAYER_CLIPPING_H

#include "player/deck.h"

/* Zero at first. All are frames but the count. */
typedef struct rb_clipping {
    uint64_t count;
    int64_t seen, run_start, run_end, quiet_until;
} rb_clipping;

/* Call often. True when the output, or a `microphone` that is playing, has been clipping for a
 * moment, and then again only after some seconds. */
bool rb_clipping_lasts(rb_clipping *clipping, const rb_deck *deck, double rate, bool microphone);

#endif
