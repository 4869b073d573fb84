/* A plan: the cheapest way through one block of one level that keeps to the tolerance. Channels
 * that move together share it. On all paths but the direct, the mask is a sum of terms, each a
 * fixed filter with a weight that varies. */
#ifndef RB_ENGINE_PLAN_H
#define RB_ENGINE_PLAN_H

#include "engine/blends.h"
#include "engine/course.h"
#include "engine/filter.h"
#include "engine/lookahead.h"
#include "engine/track.h"

#define RB_SHORT_MASK 8 /* taps that are quicker without transforms while still, and then exact */

/* In the order of the ROWBAND_BLOCKS_ properties. */
typedef enum rb_path {
    RB_STILL,
    RB_BANDS,
    RB_TERMS,
    RB_DIRECT,
    RB_PATHS
} rb_path;

/* What the terms are. */
typedef enum rb_basis {
    RB_CELL,     /* the columns round one cell, with polynomial weights */
    RB_SEGMENT,  /* of the atlas */
    RB_TOUCHED,  /* every column that the block touches */
    RB_HARMONICS /* of a bank that steps */
} rb_basis;

typedef struct rb_plan {
    const rb_filter *filter;
    const rb_section *section;
    const rb_track *track;
    size_t lane;
    rowband_path forced;
    size_t bands;                         /* the last that a block may use, or RB_ALL_BANDS */
    double channels;                      /* that share the plan, and so the cost of making it */
    bool worth_fitting[RB_MAX_TERMS + 1]; /* stencils, for so many terms */

    rb_path path;
    rb_basis basis;
    size_t frames, terms;
    bool still;        /* the position does not move, whatever the path */
    double coordinate; /* where it is then */
    rb_stencil stencil[RB_MAX_TERMS];
    size_t reach; /* of the longest */
    const rb_segment *segment;
    rb_course course;
    rb_lookahead ahead;
    int32_t *columns;      /* of a cell, or those touched */
    size_t phase;          /* the column that a stepping bank starts on */
    const double *weights; /* polynomials, end to end, of the terms that are not plain */
    size_t powers;
    double centre, scale; /* polynomials take (coordinate - centre) scale */
    double *coordinates;  /* of each frame; on the terms path, as polynomials take them */
    rb_blends blends;

    /* Where the last block ended, for a level that plans ahead of the sound. */
    double last_position;
    size_t moves;

    size_t most_columns;
    bool *seen;
    double *work;
    double *band_rows; /* from rb_extension_rows(), if the bands are limited */
} rb_plan;

void rb_plan_init(rb_plan *plan, const rb_filter *filter, const rb_section *section,
                  const rb_track *track, size_t lane, size_t channels, const rb_settings *settings,
                  rb_pool *pool);
void rb_plan_reset(rb_plan *plan);

/* Plans the frames from `first`: a whole block, unless the filter has no transforms. */
void rb_plan_block(rb_plan *plan, int64_t first, size_t frames);

#endif
