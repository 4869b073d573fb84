/* A course: a block's coordinates in the bank, as a stretch of a polynomial. A scripted motion is
 * asked for one polynomial that lasts many blocks. */
#ifndef RB_ENGINE_COURSE_H
#define RB_ENGINE_COURSE_H

#include "engine/track.h"
#include "mask/bank.h"

typedef struct rb_course {
    rb_curve curve;
    double middle, half; /* the block's frames have the times from middle - half to middle + half */
    double low, high;    /* its coordinates lie between these */
    bool rising;

    /* The frames that the motion was last asked about. */
    int64_t first, end;
    size_t moves;  /* of the track, then */
    bool answered; /* the curve is for all those frames */
    double pace;   /* time, a frame */
    double sag;    /* how far a block's coordinates may be from a straight line */
} rb_course;

/* The course of a block whose positions are `curve`. False if it meets an edge or a seam. */
bool rb_course_take(rb_course *course, const rb_curve *curve, const rb_bank *bank);

/* The course of a block of a scripted motion, which are all as long. False if the motion is too
 * quick, or a kink, an edge or a seam is near. The course starts zeroed. */
bool rb_course_follow(rb_course *course, const rb_track *track, size_t lane, int64_t first,
                      size_t frames, const rb_bank *bank);

static inline double rb_course_at(const rb_course *course, double time)
{
    double sum = 0;
    for (size_t i = course->curve.terms; i-- > 0;)
        sum = sum * time + course->curve.coefficient[i];
    return sum;
}

#endif
