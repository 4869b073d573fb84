/* A block that moves smoothly within one cell has that cell's columns for its terms, and takes the
 * band path. Any other is weighted frame by frame. */
#include "engine/plan/in_space.h"

#include "base/numbers.h"
#include "engine/plan/curve_fit.h"
#include "engine/plan/paths.h"

/* Of the tolerance. It is a share of the columns' own size, and their sum may be much quieter. */
#define WEIGHTS_SHARE 0.05
#define STENCILS_SHARE 0.15

void rb_in_space_init(rb_planner *planner, rb_pool *pool)
{
    const rb_planner_setup *setup = &planner->setup;
    const rb_prepared *prepared = setup->prepared;
    const rb_walk_setup walk = {.space = prepared->load.space,
                                .source = setup->source,
                                .trajectories = setup->trajectories,
                                .axes = setup->axes,
                                .group = setup->group,
                                .ahead = setup->ahead,
                                .norms = prepared->norms,
                                .accuracy = WEIGHTS_SHARE * prepared->load.tolerance,
                                .kernels = prepared->kernels};
    planner->walk = rb_pool_take(pool, 1, sizeof *planner->walk);
    if (!planner->walk)
        return;
    rb_cell_walk_init(planner->walk, &walk, setup->section->partitions.range.block, pool);
    planner->plan.rest = &planner->walk->cell;
}

static bool fit_stencils(rb_planner *planner, const rb_cell_run *run)
{
    /* The weights are polynomials in the block's own time. */
    planner->block_curve.curve = (rb_curve){.terms = 2, .coefficient = {0, 1}};
    planner->block_curve.middle = 0;
    planner->block_curve.half = 1;
    /* With whole columns' norms, every section may use all the tolerance. */
    double tolerance = planner->setup.prepared->load.tolerance;
    return rb_plan_bands(planner, STENCILS_SHARE * tolerance * run->size);
}

static bool plan_cell(rb_planner *planner, const rb_cell_run *run)
{
    const rb_cell *cell = &planner->walk->cell;
    rb_terms *terms = &planner->plan.terms;
    if (rb_must_go_direct(planner))
        return false;
    rb_terms_of_cell(terms, cell, run->weights, run->powers);
    if (rb_may_take_bands(planner, terms->count) && fit_stencils(planner, run))
        return true;
    /* Columns that have to be loaded are priced one by one. */
    if (!terms->section->columns || !rb_terms_are_affordable(planner))
        return false;
    rb_frame_times(terms->coordinates, terms->frames, 0, 1);
    planner->plan.path = RB_TERMS;
    return true;
}

static void fill_frame(rb_frame_weights *frames, const rb_cell *cell, size_t frame)
{
    for (size_t row = 0; row < frames->rows; row++) {
        bool used = row < cell->count;
        frames->column[row][frame] = (int32_t)cell->column[used ? row : 0];
        frames->weight[row][frame] = used ? (float)cell->weight[row] : 0;
    }
}

static void fill_run(rb_terms *terms, const rb_cell *cell, const rb_cell_run *run)
{
    rb_frame_weights *frames = terms->frame_weights;
    size_t count = run->frames;
    rb_frame_times(terms->coordinates, count, 0, 1);
    for (size_t row = 0; row < frames->rows; row++) {
        /* Rows that a small cell leaves over have no weight. */
        static const double none = 0;
        bool used = row < cell->count;
        frames->kernels->polynomial(terms->work, terms->coordinates, count,
                                    used ? run->weights + row * run->powers : &none,
                                    used ? run->powers : 1);
        int32_t *columns = frames->column[row] + run->first;
        int32_t column = (int32_t)cell->column[used ? row : 0];
        float *weights = frames->weight[row] + run->first;
        for (size_t n = 0; n < count; n++) {
            columns[n] = column;
            weights[n] = (float)terms->work[n];
        }
    }
}

/* Whether a frame has the columns of the one before. */
static bool continues(const rb_frame_weights *frames, size_t frame)
{
    for (size_t row = 0; row < frames->rows; row++)
        if (frames->column[row][frame] != frames->column[row][frame - 1])
            return false;
    return true;
}

void rb_plan_in_space(rb_planner *planner, int64_t first)
{
    rb_terms *terms = &planner->plan.terms;
    rb_cell_walk *walk = planner->walk;
    rb_cell_walk_start(walk, first, terms->frames);
    const rb_cell_run *run = rb_cell_walk_next(walk);
    if (run->frames == terms->frames && run->powers == 1) {
        rb_plan_rest(planner);
        return;
    }
    if (run->frames == terms->frames && plan_cell(planner, run))
        return;
    rb_frame_weights *frames = terms->frame_weights;
    frames->frames = terms->frames;
    frames->rows = walk->setup.space->most_columns;
    frames->runs = 0;
    for (; run; run = rb_cell_walk_next(walk)) {
        if (run->frames == 1)
            fill_frame(frames, &walk->cell, run->first);
        else
            fill_run(terms, &walk->cell, run);
        frames->runs += run->first == 0 || !continues(frames, run->first);
        frames->run_end[frames->runs - 1] = (uint32_t)(run->first + run->frames);
    }
    rb_plan_frame_by_frame(planner);
}

void rb_cell_ahead(const rb_planner *planner, int64_t now, size_t frames, rb_cell *cell)
{
    const rb_walk_setup *setup = &planner->walk->setup;
    double point[RB_MAX_AXES];
    for (size_t i = 0; i < setup->axes; i++) {
        const rb_trajectory *axis = &setup->trajectories[i];
        double last[2];
        rb_trajectory_sample(axis, axis->groups > 1 ? setup->group : 0, now - 2, 2, last);
        double pace = axis->turn > 0 ? remainder(last[1] - last[0], axis->turn) : last[1] - last[0];
        point[i] = last[1] + pace * (double)frames;
    }
    cell->index = planner->walk->cell.index;
    setup->space->find(setup->space, setup->source, point, cell);
}
