/* A ruler: marks at any spacing along a line or round a ring, and their weights in between. */
#ifndef RB_MASK_GEOMETRY_RULER_H
#define RB_MASK_GEOMETRY_RULER_H

#include "base/memory.h"
#include "mask/bank.h"

typedef struct rb_ruling {
    rb_interpolation interpolation;
    double turn; /* after which values come round again; or 0 */
    bool closed; /* a ring is interpolated from its last mark to its first; else the nearer holds */
    /* At an end, a cubic goes through the last four marks, and does not count the last twice. */
    bool inward;
} rb_ruling;

/* A stretch over which the same marks count: Lagrange's polynomial through them. */
typedef struct rb_stretch {
    double low, high;
    size_t count;
    uint32_t mark[4];
    double at[4], scale[4];
} rb_stretch;

typedef struct rb_ruler {
    size_t count;
    rb_stretch *stretch; /* in order, with no gaps */
    double turn, slack;
} rb_ruler;

/* The marks rise, and span less than a turn. False if memory is short. */
bool rb_ruler_init(rb_ruler *ruler, const double *marks, size_t count, rb_ruling ruling,
                   rb_pool *pool);

/* Whether no step between marks is several times the next, so that a cubic would not overshoot.
 * `turn` is that of a closed ring, or 0. */
bool rb_marks_are_even(const double *marks, size_t count, double turn);

/* For qsort(), on doubles. */
int rb_compare_numbers(const void *left, const void *right);

size_t rb_ruler_find(const rb_ruler *ruler, double value);

/* Writes the weights of a stretch's marks. False if the value is not in it. */
bool rb_ruler_weigh(const rb_ruler *ruler, size_t stretch, double value, double weights[4]);

#endif
