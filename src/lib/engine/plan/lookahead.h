/* A comb's tail is worked out ahead of the sound, from positions as they will be if nobody steps
 * in. If a hand has since changed what lies ahead, the next block must not jump: it starts where
 * the last one ended, and catches up. */
#ifndef RB_ENGINE_PLAN_LOOKAHEAD_H
#define RB_ENGINE_PLAN_LOOKAHEAD_H

#include "engine/plan/trajectory.h"

/* Start it zeroed. */
typedef struct rb_lookahead {
    bool begun;
    double last_position; /* where the last block ended */
    size_t moves;         /* of the trajectory, then */
} rb_lookahead;

/* Call it for every block. If the block must catch up, writes its positions and returns true. */
bool rb_catch_up(rb_lookahead *lookahead, const rb_trajectory *trajectory, size_t group,
                 int64_t first, size_t frames, double *positions);

#endif
