/* A magnitude response that moves: what shapes, formulas, curves and pictures tell a designer. */
#ifndef RB_MASK_DESIGNED_GAINS_H
#define RB_MASK_DESIGNED_GAINS_H

#include "base/error.h"

#define RB_MAX_NULLS 12
#define RB_MAX_ROOTS 16
#define RB_MAX_LANDMARKS 384
/* A minimum phase is that of gains which fall no lower than this share of their mean. */
#define RB_GAIN_FLOOR 1e-6

/* A point of the axes, each from 0 to 1. With one axis, `along` is the position and `across` is 0.
 */
typedef struct rb_setting {
    double along, across;
} rb_setting;

/* A root of an analogue transfer function, at s = -damping + i hz, both in Hz. One with no damping
 * is a null. */
typedef struct rb_root {
    double damping, hz;
    bool paired; /* with its conjugate */
} rb_root;

typedef struct rb_roots {
    size_t count;
    rb_root root[RB_MAX_ROOTS];
} rb_roots;

/* Gains at `count` frequencies. A response also names what poles and zeros it knows of. They show
 * where it is sharp, and a logarithm on a grid cannot find the minimum phase of a null. */
typedef struct rb_gain_table {
    size_t count;
    const double *hz;
    double *gain;
    rb_roots zeros, poles;
} rb_gain_table;

/* A place where a formula does something too narrow for evenly spaced samples to show. */
typedef struct rb_landmark {
    double position, hz; /* `hz` is 0 in a parameter's formula */
} rb_landmark;

typedef struct rb_landmarks {
    size_t count;
    rb_landmark at[RB_MAX_LANDMARKS];
    bool is_partial; /* there are more */
} rb_landmarks;

/* Those at one position are all checked together, so only the first need be gone to. */
static inline bool rb_landmark_is_first(const rb_landmarks *landmarks, size_t index)
{
    size_t first = 0;
    while (landmarks->at[first].position != landmarks->at[index].position)
        first++;
    return first == index;
}

typedef struct rb_response {
    /* Fills in the gains, which are finite and not negative, and any roots. */
    bool (*evaluate)(void *context, rb_setting point, rb_gain_table *gains, rowband_error *error);
    void *context;
    size_t pieces;        /* as in rb_column_maker */
    size_t pieces_across; /* the same for a second axis; 0 if there is none */
    bool equalizes;       /* its cuts are levels to be met, not a stopband */
    bool is_rational;     /* the roots that it names are all that it has */

    /* Frequencies this close cannot step over a feature. 0 means RB_USUAL_SPACING_HZ; it is
     * infinite if the roots show every sharp one. */
    double spacing_hz;
    const rb_landmarks *landmarks; /* may be NULL */
} rb_response;

#define RB_USUAL_SPACING_HZ 6.0

#endif
