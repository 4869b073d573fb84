/* The planner: for each block of a section, it chooses the cheapest path that keeps to the
 * tolerance. Routes that move together, a group, share one.
 *
 * How positions become weights of columns is in along_bank.c, or in_space.c where there are axes.
 * Both then choose among the paths with paths.c. */
#ifndef RB_ENGINE_PLAN_PLANNER_H
#define RB_ENGINE_PLAN_PLANNER_H

#include "engine/plan/cell_runs.h"
#include "engine/plan/plan.h"
#include "engine/plan/prefetch.h"

typedef struct rb_planner_setup {
    const rb_prepared *prepared;
    const rb_section *section;
    const rb_trajectory *trajectories; /* one for each axis of a space, or else just one */
    size_t axes;
    size_t source, group; /* of the space, and of the trajectories */
    size_t routes;        /* that share the plan, and so the cost of making it */
    size_t most_columns;  /* whose spectra can be had for one block */
    bool ahead;           /* see lookahead.h */
} rb_planner_setup;

typedef struct rb_planner {
    /* Set up once */
    rb_planner_setup setup;
    rowband_path forced;
    bool worth_fitting[RB_MAX_TERMS + 1]; /* stencils, for so many terms */
    size_t few_frames;                    /* that cost least on the direct path */

    /* Carried from block to block */
    rb_block_curve block_curve;
    rb_prefetch prefetch;
    rb_lookahead lookahead;
    rb_cell_walk *walk;     /* in a space */
    rb_cell *rest;          /* along a bank */
    double rest_coordinate; /* which that is for */

    /* The plan, and what it was made for */
    int64_t block;
    size_t moves;  /* of the trajectories */
    bool foreseen; /* so that it serves the rest of its block */
    bool for_few;  /* frames at a time */
    rb_plan plan;

    /* Scratch: a count for each column, which is left at zero */
    uint32_t *dwell;
} rb_planner;

void rb_planner_init(rb_planner *planner, const rb_planner_setup *setup,
                     const rb_settings *settings, rb_pool *pool);
void rb_planner_reset(rb_planner *planner);

/* Plans at least the frames `from` to `to` of the block that starts at frame `block`, unless the
 * last plan still serves. */
void rb_plan_frames(rb_planner *planner, int64_t block, size_t from, size_t to);

#endif
