/* A level: the convolver for one extent of the taps, with its own block length.
 *
 * Its work on a block is one straight run of code, cut into steps of like size. A step is done only
 * if rb_level_step() says so, and so the run can be spread over many callbacks, with no thread. */
#ifndef RB_ENGINE_LEVEL_H
#define RB_ENGINE_LEVEL_H

#include "dsp/ring.h"
#include "engine/plan.h"

/* One input, through one channel of the mask, to one output. */
typedef struct rb_route {
    size_t input, mask, output, lane;
} rb_route;

/* What the levels of a stage have in common. */
typedef struct rb_wiring {
    const rb_filter *filter;
    const rb_kernels *kernels;
    bool gathers; /* comb; a single column may go either way, and gathering is quicker */
    size_t routes, outputs;
    rb_route route[RB_MAX_CHANNELS];
    rb_track track;
    rb_ring history, future;
    rb_ring by_column; /* the future of each column and output, if the filter is blind */
} rb_wiring;

/* The spectra of a position between columns, kept while it stays there. */
typedef struct rb_mixture {
    double coordinate; /* NaN if they are of none */
    float *spectra;
    bool stale; /* they are being made in this block */
} rb_mixture;

typedef struct rb_level {
    rb_wiring *wiring;
    const rb_section *section;
    rb_extent extent;
    bool by_column;
    rb_plan *plans; /* one for each lane, as are the mixtures */
    rb_mixture *mixtures;

    /* For each route, a spectrum for each partition: past inputs if it gathers, and otherwise the
     * sums that are to come out, of which the farthest takes the place of the one that is due. */
    float *line;
    size_t slots, slot; /* in the line, and this block's */
    float *early;       /* NULL, or for each route the part of the next block's sum that is known */

    /* The block in hand. Only its first `filled` frames have come in; the line is changed only if
     * that is all of them, and only output from frame `from` to frame `to` counts. */
    int64_t first, from, to;
    size_t frames, filled;
    size_t step, first_step, end_step, steps;

    float *work, *sum, *sound, *weights, *direct;
    float *batch; /* spectra with margins, `stride` floats apart */
    size_t stride;
    rb_unfolded unfolded;
} rb_level;

#define RB_BATCH 8 /* products in one step */

void rb_level_init(rb_level *level, rb_wiring *wiring, size_t index, const rb_settings *settings,
                   rb_pool *pool);
void rb_level_reset(rb_level *level);

/* The first level: gives the output of frames `done` to `filled` of the block at `first`. */
void rb_level_run_now(rb_level *level, int64_t first, size_t done, size_t filled);

/* A later level: does its share, after the first level's block that ends at `now`. */
void rb_level_run_share(rb_level *level, int64_t now);

/* For the forms and the direct path. */

static inline bool rb_level_step(rb_level *level)
{
    size_t step = level->step++;
    return step >= level->first_step && step < level->end_step;
}

/* True if all terms may go through one kernel. That would be too large a step for a later level. */
static inline bool rb_level_takes_one_pass(const rb_level *level, size_t partitions)
{
    return level->extent.first_tap == 0 && partitions <= RB_FEW_PARTITIONS;
}

static inline void rb_level_pause(const rb_level *level, const rb_route *route)
{
    if (!level->by_column)
        rb_lookahead_pause(&level->plans[route->lane].ahead);
}

/* Where a route's channel starts, in the spectra of a mask. */
static inline size_t rb_level_channel(const rb_level *level, const rb_route *route)
{
    const rb_partitions *partitions = &level->section->partitions;
    return route->mask * partitions->count * rb_spectrum_size(partitions);
}

/* The spectra of a plan's term, for a route's channel of the mask. */
const float *rb_level_spectra(const rb_level *level, const rb_route *route, size_t term);

/* A spectrum in a route's line, `ahead` of this block's. */
static inline float *rb_level_line(const rb_level *level, const rb_route *route, size_t ahead)
{
    size_t slot = level->slot + ahead;
    slot -= slot >= level->slots ? level->slots : 0;
    size_t index = (size_t)(route - level->wiring->route) * level->slots + slot;
    return level->line + index * rb_spectrum_size(&level->section->partitions);
}

/* Adds to a route's output, from `offset` frames after the block's own. */
void rb_level_emit(const rb_level *level, const rb_route *route, size_t offset, const float *sound,
                   size_t count);

/* Makes level->sound of one or both halves of a spectrum's window. */
void rb_level_transform_out(const rb_level *level, const float *spectrum, size_t halves);

/* Adds the sound of a spectrum to a route's output: all of it for a conv, the block for a comb. */
void rb_level_emit_spectrum(const rb_level *level, const rb_route *route, const float *spectrum);

void rb_conv_run(rb_level *level, const rb_route *route);
void rb_comb_run(rb_level *level, const rb_route *route);
void rb_direct_run(rb_level *level, const rb_route *route);

#endif
