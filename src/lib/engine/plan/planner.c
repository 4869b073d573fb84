#include "engine/plan/planner.h"

#include "base/numbers.h"
#include "engine/plan/along_bank.h"
#include "engine/plan/in_space.h"
#include "engine/plan/paths.h"

#define MAX_LIMITED_BANDS 32 /* more than this are as good as all */

static void init_terms(rb_planner *planner, const rb_settings *settings, rb_pool *pool)
{
    const rb_prepared *prepared = planner->setup.prepared;
    const rb_section *section = planner->setup.section;
    size_t block = section->partitions.range.block;
    bool limited = settings->bands <= MAX_LIMITED_BANDS && 2 * settings->bands < block &&
                   prepared->load.kind != ROWBAND_MOTION_STEP && prepared->transforms;
    rb_terms *terms = &planner->plan.terms;
    *terms = (rb_terms){.prepared = prepared,
                        .section = section,
                        .bands = limited ? settings->bands : RB_ALL_BANDS};
    terms->direct = rb_pool_take(pool, prepared->moves ? block : 1, sizeof *terms->direct);
    if (!prepared->moves)
        return;
    terms->columns = rb_pool_take(pool, planner->setup.most_columns, sizeof(int32_t));
    terms->coordinates = rb_pool_take(pool, block, sizeof(double));
    terms->work = rb_pool_take(pool, block, sizeof(double));
    terms->frame_weights = rb_pool_take(pool, 1, sizeof *terms->frame_weights);
    if (terms->frame_weights)
        rb_frame_weights_init(terms->frame_weights, prepared->load.rows, block, settings->kernels,
                              pool);
    if (limited)
        terms->band_rows = rb_pool_take(pool, (2 * terms->bands + 1) * block, sizeof(double));
    if (terms->band_rows)
        rb_extension_rows(terms->band_rows, block, section->partitions.transform.bins,
                          terms->bands);
}

void rb_planner_init(rb_planner *planner, const rb_planner_setup *setup,
                     const rb_settings *settings, rb_pool *pool)
{
    const rb_prepared *prepared = setup->prepared;
    *planner = (rb_planner){.setup = *setup, .forced = settings->path};
    size_t touched = prepared->load.rows * setup->section->partitions.range.block;
    planner->setup.most_columns = rb_max(rb_min(setup->most_columns, touched), prepared->load.rows);
    init_terms(planner, settings, pool);
    rb_paths_init(planner, pool);
    if (prepared->load.space)
        rb_in_space_init(planner, pool);
    else
        planner->plan.rest = planner->rest = rb_pool_take(pool, 1, sizeof *planner->rest);
}

void rb_planner_reset(rb_planner *planner)
{
    planner->plan.terms.segment = NULL;
    planner->foreseen = false;
    planner->prefetch = (rb_prefetch){.partitions = &planner->setup.section->partitions};
    planner->block_curve = (rb_block_curve){0};
    planner->lookahead = (rb_lookahead){0};
    planner->rest_coordinate = NAN;
    if (planner->walk)
        rb_cell_walk_reset(planner->walk);
}

/* True if the whole block's positions are known, unless a hand steps in. */
static bool is_foreseen(const rb_planner *planner, int64_t block)
{
    int64_t frame;
    for (size_t i = 0; planner->setup.prepared->moves && i < planner->setup.axes; i++)
        if (!rb_trajectory_is_scripted(&planner->setup.trajectories[i], block, &frame))
            return false;
    return true;
}

void rb_plan_frames(rb_planner *planner, int64_t block, size_t from, size_t to)
{
    const rb_prepared *prepared = planner->setup.prepared;
    rb_plan *plan = &planner->plan;
    size_t whole = planner->setup.section->partitions.range.block, moves = 0;
    bool for_few = to - from <= planner->few_frames;
    for (size_t i = 0; prepared->moves && i < planner->setup.axes; i++)
        moves += planner->setup.trajectories[i].moves;
    if (planner->foreseen && (block == planner->block || !prepared->moves) &&
        moves == planner->moves && for_few == planner->for_few)
        return;

    planner->block = block;
    planner->moves = moves;
    planner->for_few = for_few;
    planner->foreseen = is_foreseen(planner, block);
    /* Stencils, and a limit on bands, are for whole blocks. */
    bool all = planner->foreseen || planner->forced == ROWBAND_PATH_BANDS || plan->terms.band_rows;
    plan->from = all ? 0 : from;
    plan->terms.frames = all ? whole : to - from;
    plan->terms.direct_runs = 0;
    plan->still = false;
    if (prepared->load.space)
        rb_plan_in_space(planner, block + (int64_t)plan->from);
    else
        rb_plan_along_bank(planner, block + (int64_t)plan->from);
}
