/* A block's positions are tried in these forms, from the quickest to the most general:
 *
 * 1. A polynomial in time, which the motion gives or which is fitted to the positions. If a segment
 *    or one interval covers its range, each term's weight is a polynomial too, and stencils can be
 *    fitted to a few values of it: the band path.
 * 2. A position for every frame, with those same terms. They are weighted in time, so kinks and
 *    jumps do no harm.
 * 3. Columns and weights for every frame.
 *
 * The error that a choice may make is the tolerance times the size of the mask in that block. Part
 * goes on the segment, part on the polynomial, and the rest on the stencils. */
#include "engine/plan/along_bank.h"

#include "base/numbers.h"
#include "engine/plan/curve_fit.h"
#include "engine/plan/paths.h"

static void plan_rest(rb_planner *planner, double coordinate)
{
    if (coordinate != planner->rest_coordinate) {
        rb_column_weights columns = rb_bank_weights(planner->setup.prepared->bank, coordinate);
        planner->rest_coordinate = coordinate;
        planner->rest->count = columns.count;
        for (size_t i = 0; i < columns.count; i++) {
            planner->rest->column[i] = (uint32_t)columns.column[i];
            planner->rest->weight[i] = columns.weight[i];
        }
    }
    rb_plan_rest(planner);
}

static bool stays_put(const rb_bank *bank, double low, double high)
{
    return low == high ||
           (bank->interpolation == RB_NEAREST && (int64_t)(low + 0.5) == (int64_t)(high + 0.5));
}

/* Chooses terms with polynomial weights, and returns the error left for their stencils; it is
 * negative if there are none. The coordinates may be off by `error`. */
static double choose_polynomials(rb_planner *planner, double low, double high, bool rising,
                                 double error)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_prepared *prepared = terms->prepared;
    const rb_segment *cached = terms->segment;
    if (!prepared->least)
        return -1;
    if (!rb_segment_serves(cached, low, high)) {
        cached = planner->prefetch.next;
        planner->prefetch.next = NULL;
        planner->prefetch.shares = 0;
    }
    const rb_segment *segment =
        rb_segment_table_find(&terms->section->segments, low, high, rising, cached);
    size_t interval = (size_t)(int64_t)low, rows = prepared->load.rows;
    if (rows > 1 && high <= (double)interval + 1 && (!segment || segment->terms > rows)) {
        rb_terms_of_interval(terms, interval);
        double slope = 0;
        for (size_t p = 0; error > 0 && p < rows; p++)
            slope += 1.1 * sqrt(rb_term_energy(terms, p));
        return prepared->tolerance * sqrt(rb_lesser_energy(terms->mask)) - error * slope;
    }
    if (!segment)
        return -1;
    rb_terms_of_segment(terms, segment);
    return segment->spare - error * segment->slope;
}

/* The terms path, with the polynomial weights in hand. */
static void weight_in_time(rb_plan *plan)
{
    double *values = plan->terms.coordinates, centre = plan->terms.centre;
    double scale = plan->terms.scale;
    for (size_t n = 0; n < plan->terms.frames; n++)
        values[n] = (values[n] - centre) * scale;
    plan->path = RB_TERMS;
}

/* `sampled` says that terms.coordinates holds the block's positions, which are then kept. */
static bool plan_block_curve(rb_planner *planner, bool sampled)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_section *section = terms->section;
    const rb_block_curve *block_curve = &planner->block_curve;
    if (stays_put(terms->prepared->bank, block_curve->low, block_curve->high)) {
        plan_rest(planner, block_curve->low);
        return true;
    }
    if (rb_must_go_direct(planner))
        return false;
    double allowed = choose_polynomials(planner, block_curve->low, block_curve->high,
                                        block_curve->rising, block_curve->curve.error);
    if (!(allowed >= 0))
        return false;
    if (terms->basis == RB_SEGMENT && section->partitions.range.first_tap == 0)
        rb_prefetch_aim(&planner->prefetch, &section->segments, terms->segment, block_curve);
    if (rb_may_take_bands(planner, terms->count) && rb_plan_bands(planner, allowed))
        return true;
    if (sampled || !rb_terms_are_affordable(planner))
        return false;
    rb_frame_times(terms->coordinates, terms->frames, block_curve->middle, block_curve->half);
    terms->prepared->kernels->polynomial(terms->coordinates, terms->coordinates, terms->frames,
                                         block_curve->curve.coefficient, block_curve->curve.terms);
    weight_in_time(&planner->plan);
    return true;
}

static bool plan_curve(rb_planner *planner, const rb_curve *curve, bool sampled)
{
    return rb_block_curve_take(&planner->block_curve, curve, planner->setup.prepared->bank) &&
           plan_block_curve(planner, sampled);
}

/* For any terms.coordinates at all. */
static void plan_coordinates(rb_planner *planner)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_bank *bank = terms->prepared->bank;
    rb_extent extent = terms->prepared->kernels->extent(terms->coordinates, terms->frames, NULL, 0);
    if (stays_put(bank, extent.low, extent.high)) {
        plan_rest(planner, extent.low);
    } else if (!rb_must_go_direct(planner) &&
               choose_polynomials(planner, extent.low, extent.high, true, 0) >= 0 &&
               rb_terms_are_affordable(planner)) {
        weight_in_time(&planner->plan);
    } else {
        rb_frame_weights_fill(terms->frame_weights, bank, terms->coordinates, terms->frames);
        rb_plan_frame_by_frame(planner);
    }
}

static bool plan_harmonics(rb_planner *planner)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_prepared *prepared = terms->prepared;
    rb_terms_of_harmonics(terms);
    /* Nodes would alias a band that turns faster than a stencil reaches. */
    bool reachable = true;
    for (size_t p = 0; p < terms->count; p++)
        reachable &= prepared->harmonics.band[p] * rb_spectrum_size(&terms->section->partitions) <=
                     RB_MAX_REACH * prepared->bank->columns;
    if (reachable && rb_may_take_bands(planner, terms->count) &&
        rb_plan_bands(planner, prepared->tolerance * sqrt(rb_lesser_energy(terms->mask)) / 2))
        return true;
    planner->plan.path = RB_TERMS;
    return rb_terms_are_affordable(planner);
}

static void plan_steps(rb_planner *planner, int64_t frame)
{
    rb_terms *terms = &planner->plan.terms;
    size_t period = terms->prepared->bank->columns;
    terms->phase = rb_modulo(frame, period);
    if (terms->prepared->harmonics.terms && !rb_must_go_direct(planner) && plan_harmonics(planner))
        return;
    rb_curve curve;
    if (terms->frames > 1 &&
        rb_motion_curve(planner->setup.trajectories->motion, 0, frame, terms->frames, &curve) &&
        curve.high < 1 && plan_curve(planner, &curve, false))
        return;
    for (size_t n = 0, column = terms->phase; n < terms->frames; n++) {
        terms->coordinates[n] = (double)column;
        column = column + 1 < period ? column + 1 : 0;
    }
    plan_coordinates(planner);
}

/* Plans from what the trajectory can say without a position for every frame. `described` tells
 * whether it had a curve, even one that was of no use. */
static bool plan_from_motion(rb_planner *planner, int64_t first, bool *described)
{
    const rb_planner_setup *setup = &planner->setup;
    const rb_trajectory *trajectory = setup->trajectories;
    size_t frames = planner->plan.terms.frames;
    int64_t frame;
    bool scripted = rb_trajectory_is_scripted(trajectory, first, &frame);
    if (scripted && trajectory->traits->kind == ROWBAND_MOTION_STEP) {
        plan_steps(planner, frame);
        return true;
    }
    *described = true;
    if (scripted && setup->prepared->transforms &&
        frames == setup->section->partitions.range.block &&
        rb_block_curve_follow(&planner->block_curve, trajectory, setup->group, first, frames,
                              setup->prepared->bank))
        return plan_block_curve(planner, false);
    rb_curve curve;
    *described = frames > 1 && rb_trajectory_curve(trajectory, setup->group, first, frames, &curve);
    return *described && plan_curve(planner, &curve, false);
}

void rb_plan_along_bank(rb_planner *planner, int64_t first)
{
    const rb_planner_setup *setup = &planner->setup;
    rb_terms *terms = &planner->plan.terms;
    if (!setup->prepared->moves) {
        plan_rest(planner, 0);
        return;
    }
    bool described = false;
    if (!setup->ahead || !rb_catch_up(&planner->lookahead, setup->trajectories, setup->group, first,
                                      terms->frames, terms->coordinates)) {
        if (plan_from_motion(planner, first, &described))
            return;
        rb_trajectory_sample(setup->trajectories, setup->group, first, terms->frames,
                             terms->coordinates);
    }
    if (!described && !rb_must_go_direct(planner) && setup->prepared->least &&
        terms->frames == setup->section->partitions.range.block) {
        rb_curve curve;
        rb_curve_fit(terms->coordinates, terms->frames, setup->prepared->kernels, &curve);
        if (plan_curve(planner, &curve, true))
            return;
    }
    rb_bank_coordinates(setup->prepared->bank, terms->coordinates, terms->frames);
    plan_coordinates(planner);
}
