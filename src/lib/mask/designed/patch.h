/* A patch: a rectangle of two axes over which one series follows the design. */
#ifndef RB_MASK_DESIGNED_PATCH_H
#define RB_MASK_DESIGNED_PATCH_H

#include "mask/designed/designer.h"
#include "mask/designed/loudness.h"
#include "mask/designed/series.h"
#include "mask/designed/tile_space.h"

typedef struct rb_patch {
    rb_rectangle reach;
    size_t terms[2];
    size_t split_axis; /* to halve, if the patch is too large; else RB_NO_SPLIT */

    /* A vector is the taps of `extent`, times `scale`, and then sums of them that weigh the bass.
     * An error of energy `allowed` in it meets the target on both white and pink noise. */
    rb_tap_extent extent;
    double scale, bass_scale, allowed;
    rb_series_basis basis;
} rb_patch;

#define RB_NO_SPLIT 2

typedef struct rb_patcher {
    rb_designer *designer;
    const rb_target *target;
    rb_loudness floor;
    float *work;
} rb_patcher;

/* Free `work` afterwards, even if this fails. */
bool rb_patcher_init(rb_patcher *patcher, rb_designer *designer, const rb_target *target);

/* Looks along the edges of a patch that has its `reach`, to choose its terms or an axis to split.
 * It comes with the terms of the patch that it was cut from, which are likely to be enough. */
bool rb_patch_survey(const rb_patcher *patcher, rb_patch *patch);
/* Makes its basis, and may still find that it should be split. */
bool rb_patch_fit(const rb_patcher *patcher, rb_patch *patch);

#endif
