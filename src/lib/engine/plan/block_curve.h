/* A block's coordinates in the bank, as a stretch of a polynomial in time.
 *
 * With that, a weight can be worked out at a few nodes and not at every frame. A scripted motion is
 * asked for one polynomial that lasts up to 16 blocks, and each block takes its stretch of it. */
#ifndef RB_ENGINE_PLAN_BLOCK_CURVE_H
#define RB_ENGINE_PLAN_BLOCK_CURVE_H

#include "engine/plan/trajectory.h"
#include "mask/bank.h"

typedef struct rb_block_curve {
    rb_curve curve;
    double middle, half; /* the block's frames have the times from middle - half to middle + half */
    double low, high;    /* its coordinates lie between these */
    bool rising;

    /* The frames that the motion was last asked about. */
    int64_t first, end;
    size_t moves;  /* of the trajectory, then */
    bool answered; /* the curve is for all those frames */
    double pace;   /* time, a frame */
    double sag;    /* how far a block's coordinates may be from a straight line */
} rb_block_curve;

/* The curve of a block whose positions are `curve`. False if it meets an end of the bank or of a
 * piece. */
bool rb_block_curve_take(rb_block_curve *block_curve, const rb_curve *curve, const rb_bank *bank);

/* The curve of a block of a scripted motion, which are all as long. False if the motion is too
 * quick, or a kink, an end of the bank or of a piece is near. The curve starts zeroed. */
bool rb_block_curve_follow(rb_block_curve *block_curve, const rb_trajectory *trajectory,
                           size_t group, int64_t first, size_t frames, const rb_bank *bank);

#endif
