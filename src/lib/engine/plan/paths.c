#include "engine/plan/paths.h"

#include "base/numbers.h"

#define GENTLE_POWERS 12
#define SHORT_MASK 8  /* taps that are quicker without transforms while still, and then exact */
#define STEADY_RUN 16 /* frames between changes of columns, on average */
#define LISTED ((uint32_t)1 << 31) /* marks the dwell of a column that is a term */

static bool must_transform(const rb_planner *planner)
{
    return planner->forced == ROWBAND_PATH_BANDS || planner->forced == ROWBAND_PATH_TERMS ||
           planner->plan.terms.bands != RB_ALL_BANDS;
}

/* What the direct path costs, against the others, for a whole block of one route. */
static double direct_cost(const rb_planner *planner)
{
    const rb_costs *costs = &planner->setup.section->costs;
    return costs->direct + costs->frame_weights / (double)planner->setup.routes;
}

static bool bands_are_worth_trying(const rb_planner *planner, size_t terms)
{
    if (planner->forced != ROWBAND_PATH_AUTO || planner->plan.terms.bands != RB_ALL_BANDS)
        return planner->forced != ROWBAND_PATH_TERMS;
    rb_costs costs = planner->setup.section->costs;
    double routes = (double)planner->setup.routes;
    costs.fit /= routes;
    double bands = rb_cost_bands(&costs, (double)terms);
    return bands < rb_cost_terms(&costs, (double)terms) + costs.frame_weights / routes / 2 &&
           bands < direct_cost(planner) + costs.transform;
}

void rb_paths_init(rb_planner *planner, rb_pool *pool)
{
    const rb_prepared *prepared = planner->setup.prepared;
    const rb_section *section = planner->setup.section;
    for (size_t count = 0; count <= RB_MAX_TERMS; count++)
        planner->worth_fitting[count] = bands_are_worth_trying(planner, count);
    double terms = prepared->moves ? (double)rb_min(prepared->load.rows, 3) : 1;
    double share = rb_cost_terms(&section->costs, terms) / section->costs.direct;
    size_t block = section->partitions.range.block;
    if (!must_transform(planner))
        planner->few_frames = rb_min((size_t)(share * (double)block), block / 4);
    if (prepared->transforms)
        planner->dwell = rb_pool_take(pool, prepared->bank->columns, sizeof *planner->dwell);
}

bool rb_terms_are_affordable(const rb_planner *planner)
{
    const rb_terms *terms = &planner->plan.terms;
    const rb_section *section = planner->setup.section;
    double share = (double)terms->frames / (double)section->partitions.range.block;
    return must_transform(planner) || rb_cost_terms(&section->costs, (double)terms->count) <=
                                          share * direct_cost(planner) + section->costs.transform;
}

static void go_direct(rb_plan *plan)
{
    plan->path = RB_DIRECT;
    plan->terms.count = 0;
    plan->terms.direct[0] = (rb_frame_run){0, (uint32_t)plan->terms.frames};
    plan->terms.direct_runs = 1;
}

void rb_plan_rest(rb_planner *planner)
{
    rb_plan *plan = &planner->plan;
    plan->still = true;
    if (rb_must_go_direct(planner) ||
        (planner->setup.prepared->bank->taps <= SHORT_MASK && !must_transform(planner))) {
        go_direct(plan);
        return;
    }
    plan->path = RB_STILL;
    plan->terms.count = 1;
    plan->terms.partitions = 0;
    for (size_t i = 0; i < plan->rest->count; i++)
        rb_terms_reach_column(&plan->terms, plan->rest->column[i]);
}

static bool fit_with(rb_planner *planner, const rb_fit_tables *tables, double allowed)
{
    rb_terms *terms = &planner->plan.terms;
    rb_gains gains;
    rb_terms_at_nodes(terms, &planner->block_curve, tables, &gains);
    return terms->prepared->kernels->fit(planner->plan.stencil + terms->count - gains.count, tables,
                                         &gains, (float)(allowed * allowed), terms->bands);
}

bool rb_plan_bands(rb_planner *planner, double allowed)
{
    rb_terms *terms = &planner->plan.terms;
    /* Few nodes could miss the ripple of a high power, or the bands that a limit keeps. */
    bool gentle = terms->basis != RB_HARMONICS && terms->powers <= GENTLE_POWERS &&
                  terms->bands == RB_ALL_BANDS;
    if (!(gentle && fit_with(planner, &terms->section->quick_fit, allowed)) &&
        !fit_with(planner, &terms->section->full_fit, allowed))
        return false;
    planner->plan.path = RB_BANDS;
    planner->plan.reach = 0;
    for (size_t p = terms->basis == RB_SEGMENT; p < terms->count; p++)
        planner->plan.reach = rb_max(planner->plan.reach, planner->plan.stencil[p].reach);
    return true;
}

/* A column is worth a term if the mask dwells on it for so many frames that they would cost more
 * on the direct path. So in a block where a hand rests, jumps and rests again, only the jump goes
 * direct. These are the prices, for a column that fills the section. */
typedef struct prices {
    double frame;           /* of one column, on the direct path */
    double term, term_taps; /* the part that is the same for a short column, and the rest */
} prices;

static prices prices_of(const rb_planner *planner)
{
    const rb_section *section = planner->setup.section;
    const rb_costs *costs = &section->costs;
    if (must_transform(planner))
        return (prices){1, 0, 0};
    size_t rows = planner->plan.terms.frame_weights->rows;
    return (prices){costs->direct / (double)(section->partitions.range.block * rows),
                    costs->transform + costs->weights,
                    costs->products + (section->columns ? 0 : costs->load / 2)};
}

/* What a term would save; 0 for a column that has no taps here. */
static double saving_of(const rb_planner *planner, const prices *price, int32_t column)
{
    rb_tap_range range = planner->setup.section->partitions.range;
    size_t taps = rb_taps_within(planner->setup.prepared->bank, (size_t)column, range);
    double dwell = planner->dwell[column] & ~LISTED;
    double saving = (dwell * price->frame - price->term_taps) * (double)taps / (double)range.taps;
    return taps ? saving - price->term : 0;
}

/* Makes terms of a frame's columns, if they are all worth it and there is room. */
static bool list_columns(rb_planner *planner, const prices *price, size_t frame, double *saved)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_frame_weights *frames = terms->frame_weights;
    double savings[RB_MAX_CELL_COLUMNS];
    size_t count = terms->count;
    for (size_t row = 0; row < frames->rows; row++) {
        int32_t column = frames->column[row][frame];
        savings[row] = planner->dwell[column] & LISTED ? 0 : saving_of(planner, price, column);
        count += savings[row] > 0;
        if (savings[row] < 0 || (count > planner->setup.most_columns && !must_transform(planner)))
            return false;
    }
    for (size_t row = 0; row < frames->rows; row++) {
        int32_t column = frames->column[row][frame];
        if (savings[row] == 0 || planner->dwell[column] & LISTED)
            continue;
        planner->dwell[column] |= LISTED;
        terms->columns[terms->count++] = column;
        rb_terms_reach_column(terms, (size_t)column);
        *saved += savings[row];
    }
    return true;
}

static void add_direct(rb_terms *terms, uint32_t first, uint32_t end)
{
    if (terms->direct_runs == 0 || terms->direct[terms->direct_runs - 1].end != first)
        terms->direct[terms->direct_runs++].first = first;
    terms->direct[terms->direct_runs - 1].end = end;
}

/* A steady motion that only touches a column at one end of a block dwells on it in the block next
 * to that, so it is loaded anyway. And without it, those frames would go direct for all their
 * columns.
 */
static void favour_ends(rb_planner *planner, const prices *price)
{
    const rb_frame_weights *frames = planner->plan.terms.frame_weights;
    if (frames->runs < 2 || frames->runs * STEADY_RUN > frames->frames)
        return;
    const size_t frame[] = {0, frames->frames - 1};
    const size_t length[] = {frames->run_end[0],
                             frames->frames - frames->run_end[frames->runs - 2]};
    for (size_t end = 0; end < 2; end++)
        for (size_t row = 0; row < frames->rows; row++)
            planner->dwell[frames->column[row][frame[end]]] +=
                (uint32_t)((frames->rows - 1) * length[end]) +
                (uint32_t)(price->term_taps / price->frame);
}

/* Returns what the terms save in all. */
static double divide_frames(rb_planner *planner, const prices *price)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_frame_weights *frames = terms->frame_weights;
    const uint32_t *ends = frames->run_end;
    for (size_t row = 0; row < frames->rows; row++)
        for (uint32_t run = 0, first = 0; run < frames->runs; first = ends[run++])
            planner->dwell[frames->column[row][first]] += ends[run] - first;
    favour_ends(planner, price);
    double saved = 0;
    for (uint32_t run = 0, first = 0; run < frames->runs; first = ends[run++])
        if (!list_columns(planner, price, first, &saved))
            add_direct(terms, first, ends[run]);
    for (size_t row = 0; row < frames->rows; row++)
        for (uint32_t run = 0, first = 0; run < frames->runs; first = ends[run++])
            planner->dwell[frames->column[row][first]] = 0;
    return saved;
}

void rb_plan_frame_by_frame(rb_planner *planner)
{
    rb_plan *plan = &planner->plan;
    rb_terms *terms = &plan->terms;
    rb_frame_weights *frames = terms->frame_weights;
    prices price = prices_of(planner);
    bool open = !rb_must_go_direct(planner) &&
                (double)terms->frames * price.frame > price.term + price.term_taps;
    if ((open || terms->prepared->bank->stored) && frames->runs == 0)
        rb_frame_weights_find_runs(frames);
    plan->path = RB_TERMS;
    terms->basis = RB_TOUCHED;
    terms->count = terms->partitions = 0;
    if (!open || (divide_frames(planner, &price) < terms->section->costs.transform / 2 &&
                  terms->count + terms->direct_runs > 0 && !must_transform(planner) &&
                  !terms->prepared->bank->stored))
        go_direct(plan);
    else if (terms->count == 0)
        plan->path = RB_DIRECT;
}
