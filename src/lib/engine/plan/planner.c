/* A block's positions are tried in these forms, from the quickest to the most general:
 *
 * 1. A polynomial in time, which the motion gives or which is fitted to the positions. If a segment
 *    or one interval covers its range, each term's weight is a polynomial too, and stencils can be
 *    fitted to a few values of it: the band path.
 * 2. A position for every frame. The terms are weighted in time, so kinks and jumps do no harm.
 * 3. The same, where that would take too many terms: the direct path.
 *
 * The error that a choice may make is the tolerance times the size of the mask in that block. Part
 * goes on the segment, part on the polynomial, and the rest on the stencils. */
#include "engine/plan/planner.h"

#include "base/numbers.h"

#define MAX_LIMITED_BANDS 32 /* more than this are as good as all */
#define GENTLE_POWERS 12

static bool must_transform(const rb_planner *planner)
{
    return planner->forced == ROWBAND_PATH_BANDS || planner->forced == ROWBAND_PATH_TERMS ||
           planner->plan.terms.bands != RB_ALL_BANDS;
}

static bool must_go_direct(const rb_planner *planner)
{
    return !planner->prepared->transforms ||
           (planner->forced == ROWBAND_PATH_DIRECT && planner->plan.terms.bands == RB_ALL_BANDS);
}

/* What the direct path costs, against the others, for one channel. */
static double direct_cost(const rb_planner *planner)
{
    const rb_costs *costs = &planner->section->costs;
    return must_transform(planner) ? INFINITY : costs->direct + costs->transform;
}

static double frame_weights_cost(const rb_planner *planner)
{
    return planner->section->costs.frame_weights / planner->channels;
}

static bool bands_are_worth_trying(const rb_planner *planner, size_t terms)
{
    if (planner->forced != ROWBAND_PATH_AUTO || planner->plan.terms.bands != RB_ALL_BANDS)
        return planner->forced != ROWBAND_PATH_TERMS;
    rb_costs costs = planner->section->costs;
    costs.fit /= planner->channels;
    double bands = rb_cost_bands(&costs, (double)terms);
    return bands < rb_cost_terms(&costs, (double)terms) + frame_weights_cost(planner) / 2 &&
           bands < direct_cost(planner) + frame_weights_cost(planner);
}

void rb_planner_init(rb_planner *planner, const rb_prepared *prepared, const rb_section *section,
                     const rb_trajectory *trajectory, size_t group, size_t channels,
                     const rb_settings *settings, rb_pool *pool)
{
    const rb_bank *bank = prepared->bank;
    size_t block = section->partitions.range.block;
    bool limited = settings->bands <= MAX_LIMITED_BANDS && 2 * settings->bands < block &&
                   trajectory->traits->kind != ROWBAND_MOTION_STEP && prepared->transforms;
    *planner = (rb_planner){.prepared = prepared,
                            .section = section,
                            .trajectory = trajectory,
                            .group = group,
                            .forced = settings->path,
                            .channels = (double)channels,
                            .most_columns = rb_max(rb_min(bank->columns, 4 * block), 4)};
    rb_terms *terms = &planner->plan.terms;
    *terms = (rb_terms){.prepared = prepared,
                        .section = section,
                        .bands = limited ? settings->bands : RB_ALL_BANDS};
    if (bank->columns == 1)
        return;
    for (size_t count = 0; count <= RB_MAX_TERMS; count++)
        planner->worth_fitting[count] = bands_are_worth_trying(planner, count);
    terms->columns = rb_pool_take(pool, planner->most_columns, sizeof(int32_t));
    planner->seen = rb_pool_take(pool, bank->columns, sizeof(bool));
    terms->coordinates = rb_pool_take(pool, block, sizeof(double));
    terms->work = rb_pool_take(pool, block, sizeof(double));
    rb_frame_weights_init(&terms->frame_weights, bank, block, settings->kernels, pool);
    if (prepared->transforms)
        rb_curve_fitter_init(&planner->fitter, block, settings->kernels, pool);
    if (limited)
        terms->band_rows = rb_pool_take(pool, (2 * terms->bands + 1) * block, sizeof(double));
    if (terms->band_rows)
        rb_extension_rows(terms->band_rows, block, section->partitions.transform.bins,
                          terms->bands);
}

void rb_planner_reset(rb_planner *planner)
{
    planner->plan.terms.segment = NULL;
    planner->prefetch = (rb_prefetch){.term_size = rb_spectra_size(&planner->section->partitions)};
    planner->block_curve = (rb_block_curve){0};
    planner->last_position = NAN;
}

static void plan_still(rb_planner *planner, double coordinate)
{
    bool is_short = planner->prepared->bank->taps <= RB_SHORT_MASK && !must_transform(planner);
    planner->plan.path = must_go_direct(planner) || is_short ? RB_DIRECT : RB_STILL;
    planner->plan.still = true;
    planner->plan.coordinate = coordinate;
    planner->plan.terms.count = 1;
}

static bool stays_put(const rb_bank *bank, double low, double high)
{
    return low == high ||
           (bank->interpolation == RB_NEAREST && (int64_t)(low + 0.5) == (int64_t)(high + 0.5));
}

static bool fit_with(rb_planner *planner, const rb_fit_tables *tables, double allowed)
{
    rb_terms *terms = &planner->plan.terms;
    rb_gains gains;
    rb_terms_at_nodes(terms, &planner->block_curve, tables, &gains);
    return planner->prepared->kernels->fit(planner->plan.stencil + terms->count - gains.count,
                                           tables, &gains, (float)(allowed * allowed),
                                           terms->bands);
}

static bool fit_stencils(rb_planner *planner, double allowed)
{
    rb_terms *terms = &planner->plan.terms;
    /* Few nodes could miss the ripple of a high power, or the bands that a limit keeps. */
    bool gentle = terms->basis != RB_HARMONICS && terms->powers <= GENTLE_POWERS &&
                  terms->bands == RB_ALL_BANDS;
    if (!(gentle && fit_with(planner, &planner->section->quick_fit, allowed)) &&
        !fit_with(planner, &planner->section->full_fit, allowed))
        return false;
    planner->plan.path = RB_BANDS;
    planner->plan.reach = 0;
    for (size_t p = terms->basis == RB_SEGMENT; p < terms->count; p++)
        planner->plan.reach = rb_max(planner->plan.reach, planner->plan.stencil[p].reach);
    return true;
}

/* Chooses terms with polynomial weights, and returns the error left for their stencils; it is
 * negative if there are none. The coordinates may be off by `error`. */
static double choose_polynomials(rb_planner *planner, double low, double high, bool rising,
                                 double error)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_prepared *prepared = planner->prepared;
    const rb_segment *cached = terms->segment;
    if (!rb_segment_serves(cached, low, high)) {
        cached = planner->prefetch.next;
        planner->prefetch.next = NULL;
        planner->prefetch.shares = 0;
    }
    const rb_segment *segment =
        rb_segment_table_find(&planner->section->segments, low, high, rising, cached);
    size_t interval = (size_t)(int64_t)low, rows = rb_bank_rows(prepared->bank);
    if (rows > 1 && high <= (double)interval + 1 && (!segment || segment->terms > rows)) {
        rb_terms_of_interval(terms, interval);
        double slope = 0;
        for (size_t p = 0; p < rows; p++)
            slope += 1.1 * rb_term_norm(terms, p);
        return prepared->tolerance * sqrt(prepared->energies[interval]) - error * slope;
    }
    if (!segment)
        return -1;
    rb_terms_of_segment(terms, segment);
    return segment->spare - error * segment->slope;
}

/* Every frame's coordinate, as the terms' polynomials take it. */
static void sample_block_curve(rb_planner *planner)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_curve_fitter *fitter = &planner->fitter;
    const rb_block_curve *block_curve = &planner->block_curve;
    double *values = terms->coordinates;
    for (size_t n = 0; n < terms->frames; n++)
        values[n] = block_curve->middle + block_curve->half * fitter->times[n];
    fitter->kernels->polynomial(values, values, terms->frames, block_curve->curve.coefficient,
                                block_curve->curve.terms);
    for (size_t n = 0; n < terms->frames; n++)
        values[n] = (values[n] - terms->centre) * terms->scale;
}

/* `sampled` says that terms.coordinates holds the block's positions, which are then kept. */
static bool plan_block_curve(rb_planner *planner, bool sampled)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_section *section = planner->section;
    const rb_block_curve *block_curve = &planner->block_curve;
    if (stays_put(planner->prepared->bank, block_curve->low, block_curve->high)) {
        plan_still(planner, block_curve->low);
        return true;
    }
    if (must_go_direct(planner))
        return false;
    double allowed = choose_polynomials(planner, block_curve->low, block_curve->high,
                                        block_curve->rising, block_curve->curve.error);
    if (!(allowed >= 0))
        return false;
    if (terms->basis == RB_SEGMENT && section->partitions.range.first_tap == 0)
        rb_prefetch_aim(&planner->prefetch, &section->segments, terms->segment, block_curve);
    if (planner->worth_fitting[terms->count] && fit_stencils(planner, allowed))
        return true;
    if (sampled || rb_cost_terms(&section->costs, (double)terms->count) >
                       direct_cost(planner) + 3 * frame_weights_cost(planner))
        return false;
    sample_block_curve(planner);
    planner->plan.path = RB_TERMS;
    return true;
}

static bool plan_curve(rb_planner *planner, const rb_curve *curve, bool sampled)
{
    return rb_block_curve_take(&planner->block_curve, curve, planner->prepared->bank) &&
           plan_block_curve(planner, sampled);
}

/* The terms or the direct path, for any terms.coordinates at all. */
static void plan_coordinates(rb_planner *planner)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_bank *bank = planner->prepared->bank;
    const rb_costs *costs = &planner->section->costs;
    double low, high;
    rb_find_range(terms->coordinates, terms->frames, &low, &high);
    if (stays_put(bank, low, high)) {
        plan_still(planner, low);
        return;
    }
    double each = rb_cost_terms(costs, 1) - rb_cost_terms(costs, 0);
    double affordable =
        must_go_direct(planner) ? 0 : (direct_cost(planner) - costs->transform) / each;
    planner->plan.path = RB_TERMS;
    if (affordable >= 1 && choose_polynomials(planner, low, high, true, 0) >= 0 &&
        (double)terms->count <= affordable + frame_weights_cost(planner) / each) {
        for (size_t n = 0; n < terms->frames; n++)
            terms->coordinates[n] = (terms->coordinates[n] - terms->centre) * terms->scale;
        return;
    }

    rb_frame_weights_fill(&terms->frame_weights, bank, terms->coordinates, terms->frames);
    size_t limit = (size_t)fmin(affordable, (double)planner->most_columns);
    terms->basis = RB_TOUCHED;
    terms->count =
        rb_frame_weights_touched(&terms->frame_weights, terms->columns, limit, planner->seen);
    if (terms->count > limit)
        planner->plan.path = RB_DIRECT;
}

static bool plan_harmonics(rb_planner *planner)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_prepared *prepared = planner->prepared;
    const rb_harmonics *harmonics = &prepared->harmonics;
    terms->basis = RB_HARMONICS;
    terms->count = harmonics->terms->columns;
    /* Nodes would alias a band that turns faster than a stencil reaches. */
    bool reachable = true;
    for (size_t p = 0; p < terms->count; p++)
        reachable &= harmonics->band[p] * rb_spectrum_size(&planner->section->partitions) <=
                     RB_MAX_REACH * prepared->bank->columns;
    if (reachable && planner->worth_fitting[terms->count] &&
        fit_stencils(planner, prepared->tolerance * sqrt(harmonics->energy) / 2))
        return true;
    planner->plan.path = RB_TERMS;
    return rb_cost_terms(&planner->section->costs, (double)terms->count) <=
           direct_cost(planner) + frame_weights_cost(planner);
}

static void plan_steps(rb_planner *planner, int64_t frame)
{
    rb_terms *terms = &planner->plan.terms;
    size_t period = planner->prepared->bank->columns;
    terms->phase = rb_modulo(frame, period);
    if (planner->prepared->harmonics.terms && !must_go_direct(planner) && plan_harmonics(planner))
        return;
    rb_curve curve;
    if (terms->frames > 1 &&
        rb_motion_curve(planner->trajectory->motion, 0, frame, terms->frames, &curve) &&
        curve.high < 1 && plan_curve(planner, &curve, false))
        return;
    for (size_t n = 0, column = terms->phase; n < terms->frames; n++) {
        terms->coordinates[n] = (double)column;
        column = column + 1 < period ? column + 1 : 0;
    }
    plan_coordinates(planner);
}

/* A comb's tail is worked out ahead of the sound. If a control has since changed what lies
 * ahead, this block starts where the last one ended, and catches up. */
static bool catch_up(rb_planner *planner, int64_t first)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_trajectory *trajectory = planner->trajectory;
    double expected = planner->last_position, found;
    bool moved = planner->moves != trajectory->moves && !isnan(expected);
    planner->moves = trajectory->moves;
    rb_trajectory_sample(trajectory, planner->group, first + (int64_t)terms->frames - 1, 1,
                         &planner->last_position);
    if (!moved)
        return false;
    rb_trajectory_sample(trajectory, planner->group, first - 1, 1, &found);
    rb_trajectory_sample(trajectory, planner->group, first, terms->frames, terms->coordinates);
    double gap = trajectory->wraps ? remainder(expected - found, 1) : expected - found;
    for (size_t n = 0; n < terms->frames; n++)
        terms->coordinates[n] += gap * (1 - (double)(n + 1) / (double)terms->frames);
    return true;
}

void rb_plan_block(rb_planner *planner, int64_t first, size_t frames)
{
    rb_terms *terms = &planner->plan.terms;
    const rb_trajectory *trajectory = planner->trajectory;
    const rb_bank *bank = planner->prepared->bank;
    terms->frames = frames;
    planner->plan.still = false;
    if (bank->columns == 1) {
        plan_still(planner, 0);
        return;
    }
    int64_t frame;
    rb_curve curve;
    bool ahead = planner->section->partitions.range.first_tap > 0 && first >= trajectory->now;
    bool described = false;
    if (!ahead || !catch_up(planner, first)) {
        bool scripted = rb_trajectory_is_scripted(trajectory, first, &frame);
        if (scripted && trajectory->traits->kind == ROWBAND_MOTION_STEP) {
            plan_steps(planner, frame);
            return;
        }
        if (scripted && planner->prepared->transforms &&
            rb_block_curve_follow(&planner->block_curve, trajectory, planner->group, first, frames,
                                  bank)) {
            if (plan_block_curve(planner, false))
                return;
            described = true;
        } else {
            described = rb_trajectory_curve(trajectory, planner->group, first, frames, &curve);
            if (described && plan_curve(planner, &curve, false))
                return;
        }
        rb_trajectory_sample(trajectory, planner->group, first, frames, terms->coordinates);
    }
    if (!described && !must_go_direct(planner)) {
        rb_curve_fit(&planner->fitter, terms->coordinates, terms->work, &curve);
        if (plan_curve(planner, &curve, true))
            return;
    }
    rb_bank_coordinates(bank, terms->coordinates, frames);
    plan_coordinates(planner);
}
