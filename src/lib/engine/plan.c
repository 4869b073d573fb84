#include "engine/plan.h"

#include "base/numbers.h"
#include "engine/terms.h"

#define MAX_LIMITED_BANDS 32 /* more than this are as good as all */
#define GENTLE_POWERS 12

static bool must_transform(const rb_plan *plan)
{
    return plan->forced == ROWBAND_PATH_BANDS || plan->forced == ROWBAND_PATH_TERMS ||
           plan->bands != RB_ALL_BANDS;
}

static bool must_go_direct(const rb_plan *plan)
{
    return !plan->filter->transforms ||
           (plan->forced == ROWBAND_PATH_DIRECT && plan->bands == RB_ALL_BANDS);
}

/* What the direct path costs, against the others, for one channel. */
static double direct_cost(const rb_plan *plan)
{
    const rb_costs *costs = &plan->section->costs;
    return must_transform(plan) ? INFINITY : costs->direct + costs->transform;
}

static double blends_cost(const rb_plan *plan)
{
    return plan->section->costs.blends / plan->channels;
}

static bool bands_are_worth_trying(const rb_plan *plan, size_t terms)
{
    if (plan->forced != ROWBAND_PATH_AUTO || plan->bands != RB_ALL_BANDS)
        return plan->forced != ROWBAND_PATH_TERMS;
    rb_costs costs = plan->section->costs;
    costs.fit /= plan->channels;
    double bands = rb_cost_bands(&costs, (double)terms);
    return bands < rb_cost_terms(&costs, (double)terms) + blends_cost(plan) / 2 &&
           bands < direct_cost(plan) + blends_cost(plan);
}

void rb_plan_init(rb_plan *plan, const rb_filter *filter, const rb_section *section,
                  const rb_track *track, size_t lane, size_t channels, const rb_settings *settings,
                  rb_pool *pool)
{
    const rb_bank *bank = filter->bank;
    size_t block = section->partitions.extent.block;
    bool limited = settings->bands <= MAX_LIMITED_BANDS && 2 * settings->bands < block &&
                   track->traits->kind != ROWBAND_MOTION_STEP && filter->transforms;
    *plan = (rb_plan){.filter = filter,
                      .section = section,
                      .track = track,
                      .lane = lane,
                      .forced = settings->path,
                      .bands = limited ? settings->bands : RB_ALL_BANDS,
                      .channels = (double)channels,
                      .most_columns = rb_max(rb_min(bank->columns, 4 * block), 4)};
    if (bank->columns == 1)
        return;
    for (size_t terms = 0; terms <= RB_MAX_TERMS; terms++)
        plan->worth_fitting[terms] = bands_are_worth_trying(plan, terms);
    plan->columns = rb_pool_take(pool, plan->most_columns, sizeof(int32_t));
    plan->seen = rb_pool_take(pool, bank->columns, sizeof(bool));
    plan->coordinates = rb_pool_take(pool, block, sizeof(double));
    plan->work = rb_pool_take(pool, block, sizeof(double));
    rb_blends_init(&plan->blends, bank, block, settings->kernels, pool);
    if (limited)
        plan->band_rows = rb_pool_take(pool, (2 * plan->bands + 1) * block, sizeof(double));
    if (plan->band_rows)
        rb_extension_rows(plan->band_rows, block, section->partitions.transform.bins, plan->bands);
}

void rb_plan_reset(rb_plan *plan)
{
    plan->segment = NULL;
    plan->ahead = (rb_lookahead){.term_size = rb_spectra_size(&plan->section->partitions)};
    plan->course = (rb_course){0};
    plan->last_position = NAN;
}

static void plan_still(rb_plan *plan, double coordinate)
{
    bool is_short = plan->filter->bank->taps <= RB_SHORT_MASK && !must_transform(plan);
    plan->path = must_go_direct(plan) || is_short ? RB_DIRECT : RB_STILL;
    plan->still = true;
    plan->coordinate = coordinate;
    plan->terms = 1;
}

static bool stays_put(const rb_bank *bank, double low, double high)
{
    return low == high ||
           (bank->interpolation == RB_NEAREST && (int64_t)(low + 0.5) == (int64_t)(high + 0.5));
}

static bool fit_with(rb_plan *plan, const rb_fit_tables *tables, double allowed)
{
    rb_gains gains;
    rb_terms_at_nodes(plan, tables, &gains);
    return plan->section->fitter.kernels->fit(plan->stencil + plan->terms - gains.count, tables,
                                              &gains, (float)(allowed * allowed), plan->bands);
}

static bool fit_stencils(rb_plan *plan, double allowed)
{
    /* Few nodes could miss the ripple of a high power, or the bands that a limit keeps. */
    bool gentle =
        plan->basis != RB_HARMONICS && plan->powers <= GENTLE_POWERS && plan->bands == RB_ALL_BANDS;
    if (!(gentle && fit_with(plan, &plan->section->quick_fit, allowed)) &&
        !fit_with(plan, &plan->section->full_fit, allowed))
        return false;
    plan->path = RB_BANDS;
    plan->reach = 0;
    for (size_t p = plan->basis == RB_SEGMENT; p < plan->terms; p++)
        plan->reach = rb_max(plan->reach, plan->stencil[p].reach);
    return true;
}

/* Chooses terms with polynomial weights, and returns the error left for their stencils; it is
 * negative if there are none. The coordinates may be off by `error`. */
static double choose_polynomials(rb_plan *plan, double low, double high, bool rising, double error)
{
    const rb_filter *filter = plan->filter;
    const rb_segment *cached = plan->segment;
    if (!rb_segment_serves(cached, low, high)) {
        cached = plan->ahead.next;
        plan->ahead.next = NULL;
        plan->ahead.pauses = 0;
    }
    const rb_segment *segment = rb_atlas_find(&plan->section->atlas, low, high, rising, cached);
    size_t cell = (size_t)(int64_t)low, rows = rb_bank_rows(filter->bank);
    if (rows > 1 && high <= (double)cell + 1 && (!segment || segment->terms > rows)) {
        rb_terms_of_cell(plan, cell);
        double slope = 0;
        for (size_t p = 0; p < rows; p++)
            slope += 1.1 * rb_term_norm(plan, p);
        return filter->tolerance * sqrt(filter->energies[cell]) - error * slope;
    }
    if (!segment)
        return -1;
    rb_terms_of_segment(plan, segment);
    return segment->spare - error * segment->slope;
}

/* Every frame's coordinate, as the terms' polynomials take it. */
static void sample_course(rb_plan *plan)
{
    const rb_curve_fitter *fitter = &plan->section->fitter;
    const rb_course *course = &plan->course;
    double *values = plan->coordinates;
    for (size_t n = 0; n < plan->frames; n++)
        values[n] = course->middle + course->half * fitter->times[n];
    fitter->kernels->polynomial(values, values, plan->frames, course->curve.coefficient,
                                course->curve.terms);
    for (size_t n = 0; n < plan->frames; n++)
        values[n] = (values[n] - plan->centre) * plan->scale;
}

/* `sampled` says that plan->coordinates holds the block's positions, which are then kept. */
static bool plan_course(rb_plan *plan, bool sampled)
{
    const rb_section *section = plan->section;
    const rb_course *course = &plan->course;
    if (stays_put(plan->filter->bank, course->low, course->high)) {
        plan_still(plan, course->low);
        return true;
    }
    if (must_go_direct(plan))
        return false;
    double allowed =
        choose_polynomials(plan, course->low, course->high, course->rising, course->curve.error);
    if (!(allowed >= 0))
        return false;
    if (plan->basis == RB_SEGMENT && section->partitions.extent.first_tap == 0)
        rb_lookahead_aim(&plan->ahead, &section->atlas, plan->segment, course);
    if (plan->worth_fitting[plan->terms] && fit_stencils(plan, allowed))
        return true;
    if (sampled || rb_cost_terms(&section->costs, (double)plan->terms) >
                       direct_cost(plan) + 3 * blends_cost(plan))
        return false;
    sample_course(plan);
    plan->path = RB_TERMS;
    return true;
}

static bool plan_curve(rb_plan *plan, const rb_curve *curve, bool sampled)
{
    return rb_course_take(&plan->course, curve, plan->filter->bank) && plan_course(plan, sampled);
}

/* The terms or the direct path, for any plan->coordinates at all. */
static void plan_coordinates(rb_plan *plan)
{
    const rb_bank *bank = plan->filter->bank;
    const rb_costs *costs = &plan->section->costs;
    double low, high;
    rb_find_range(plan->coordinates, plan->frames, &low, &high);
    if (stays_put(bank, low, high)) {
        plan_still(plan, low);
        return;
    }
    double each = rb_cost_terms(costs, 1) - rb_cost_terms(costs, 0);
    double affordable = must_go_direct(plan) ? 0 : (direct_cost(plan) - costs->transform) / each;
    plan->path = RB_TERMS;
    if (affordable >= 1 && choose_polynomials(plan, low, high, true, 0) >= 0 &&
        (double)plan->terms <= affordable + blends_cost(plan) / each) {
        for (size_t n = 0; n < plan->frames; n++)
            plan->coordinates[n] = (plan->coordinates[n] - plan->centre) * plan->scale;
        return;
    }

    rb_blends_fill(&plan->blends, bank, plan->coordinates, plan->frames);
    size_t limit = (size_t)fmin(affordable, (double)plan->most_columns);
    plan->basis = RB_TOUCHED;
    plan->terms = rb_blends_touched(&plan->blends, plan->columns, limit, plan->seen);
    if (plan->terms > limit)
        plan->path = RB_DIRECT;
}

static bool plan_harmonics(rb_plan *plan)
{
    const rb_filter *filter = plan->filter;
    const rb_harmonics *harmonics = &filter->harmonics;
    plan->basis = RB_HARMONICS;
    plan->terms = harmonics->terms->columns;
    /* Nodes would alias a band that turns faster than a stencil reaches. */
    bool reachable = true;
    for (size_t p = 0; p < plan->terms; p++)
        reachable &= harmonics->band[p] * rb_spectrum_size(&plan->section->partitions) <=
                     RB_MAX_REACH * filter->bank->columns;
    if (reachable && plan->worth_fitting[plan->terms] &&
        fit_stencils(plan, filter->tolerance * sqrt(harmonics->energy) / 2))
        return true;
    plan->path = RB_TERMS;
    return rb_cost_terms(&plan->section->costs, (double)plan->terms) <=
           direct_cost(plan) + blends_cost(plan);
}

static void plan_steps(rb_plan *plan, int64_t frame)
{
    size_t period = plan->filter->bank->columns;
    plan->phase = rb_modulo(frame, period);
    if (plan->filter->harmonics.terms && !must_go_direct(plan) && plan_harmonics(plan))
        return;
    rb_curve curve;
    if (plan->frames > 1 && rb_motion_curve(plan->track->motion, 0, frame, plan->frames, &curve) &&
        curve.high < 1 && plan_curve(plan, &curve, false))
        return;
    for (size_t n = 0, column = plan->phase; n < plan->frames; n++) {
        plan->coordinates[n] = (double)column;
        column = column + 1 < period ? column + 1 : 0;
    }
    plan_coordinates(plan);
}

/* A comb's later levels are worked out ahead of the sound. If a hand has since changed what lies
 * ahead, this block starts where the last one ended, and catches up. */
static bool catch_up(rb_plan *plan, int64_t first)
{
    const rb_track *track = plan->track;
    double expected = plan->last_position, found;
    bool moved = plan->moves != track->moves && !isnan(expected);
    plan->moves = track->moves;
    rb_track_sample(track, plan->lane, first + (int64_t)plan->frames - 1, 1, &plan->last_position);
    if (!moved)
        return false;
    rb_track_sample(track, plan->lane, first - 1, 1, &found);
    rb_track_sample(track, plan->lane, first, plan->frames, plan->coordinates);
    double gap = track->wraps ? remainder(expected - found, 1) : expected - found;
    for (size_t n = 0; n < plan->frames; n++)
        plan->coordinates[n] += gap * (1 - (double)(n + 1) / (double)plan->frames);
    return true;
}

void rb_plan_block(rb_plan *plan, int64_t first, size_t frames)
{
    const rb_track *track = plan->track;
    const rb_bank *bank = plan->filter->bank;
    plan->frames = frames;
    plan->still = false;
    if (bank->columns == 1) {
        plan_still(plan, 0);
        return;
    }
    int64_t frame;
    rb_curve curve;
    bool ahead = plan->section->partitions.extent.first_tap > 0 && first >= track->now;
    bool described = false;
    if (!ahead || !catch_up(plan, first)) {
        bool scripted = rb_track_is_scripted(track, first, &frame);
        if (scripted && track->traits->kind == ROWBAND_MOTION_STEP) {
            plan_steps(plan, frame);
            return;
        }
        if (scripted && plan->filter->transforms &&
            rb_course_follow(&plan->course, track, plan->lane, first, frames, bank)) {
            if (plan_course(plan, false))
                return;
            described = true;
        } else {
            described = rb_track_curve(track, plan->lane, first, frames, &curve);
            if (described && plan_curve(plan, &curve, false))
                return;
        }
        rb_track_sample(track, plan->lane, first, frames, plan->coordinates);
    }
    if (!described && !must_go_direct(plan)) {
        rb_curve_fit(&plan->section->fitter, plan->coordinates, plan->work, &curve);
        if (plan_curve(plan, &curve, true))
            return;
    }
    rb_bank_coordinates(bank, plan->coordinates, frames);
    plan_coordinates(plan);
}
