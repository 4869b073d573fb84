/* A designer: the taps for any point of a response, each no longer than it needs to be. */
#ifndef RB_MASK_DESIGNED_DESIGNER_H
#define RB_MASK_DESIGNED_DESIGNER_H

#include "mask/designed/extent.h"
#include "mask/designed/fir.h"
#include "mask/designed/misfit.h"
#include "mask/designed/profile.h"
#include "mask/designed/target.h"

#define RB_MAX_DESIGNED_TAPS ((size_t)1 << 19)

typedef struct rb_magnitude_mask {
    rb_response response;
    rb_phase phase;
    size_t taps;          /* 0 for the fewest that follow the response */
    size_t max_auto_taps; /* the longest that is tried when `taps` is 0, at 48 kHz */
    bool may_blur;        /* do not warn if even that length misses the response */
    double speed[2];      /* on two axes: how far each goes in a frame, on average */
} rb_magnitude_mask;

typedef struct rb_designer {
    const rb_magnitude_mask *mask;
    const rb_target *target;
    size_t taps, origin;

    /* What the checks have found since the lengths were last settled. */
    bool is_short;   /* a mask that longer taps would mend */
    rb_misfit unmet; /* the worst that the longest allowed do not */
    rb_misfit
        between; /* the worst where a new design fits, and the mask that was checked does not */

    rb_grids grids;
    size_t rational_grid, next_rational_grid;
    size_t rung;        /* the shortest that has suited every point so far */
    size_t taper_above; /* with more taps than this, the length follows the profile */
    bool tapers;
    rb_profile profile, next_profile;
    float *trial;
} rb_designer;

/* Chooses lengths from a few points. Release it even if this fails. */
bool rb_designer_init(rb_designer *self, const rb_magnitude_mask *mask, const rb_target *target,
                      size_t taper_above);
void rb_designer_release(rb_designer *self);

/* The start is a whole number of vectors. */
rb_tap_extent rb_designer_extent(const rb_designer *self, rb_setting point);
/* Writes the taps of that extent. */
bool rb_designer_make(rb_designer *self, rb_setting point, float *taps);

/* Writes all the taps of a design that is not tapered, or else an odd `count` round its origin.
 * That is quicker, and the same if the mask has died away by then. */
bool rb_designer_make_shorter(rb_designer *self, rb_setting point, size_t count, float *taps);

/* Holds a finished mask to the response, and notes what it finds. */
bool rb_designer_check(rb_designer *self, rb_setting point, const float *taps, size_t count,
                       bool thorough);
/* The error of interpolation to aim for, in place of one that has let a mask miss. */
double rb_designer_tighten(const rb_designer *self, double error_db);
/* Takes up the lengths that the checks have asked for. Masks made until now are out of date. */
bool rb_designer_settle(rb_designer *self);
/* Warns of any misfit that the checks have found. */
void rb_designer_warn(const rb_designer *self);

#endif
