/* Time is cut into windows of 32 to 4096 frames, each starting at a multiple of its size, so that
 * they do not depend on who asks for what. A window is as long as can be while the formula is
 * provably smooth in it, and is then a polynomial through Chebyshev's nodes. Around a jump or a
 * narrow pulse not even the shortest will do, and every frame is worked out. */
#include "motion/sketch.h"

#include "base/numbers.h"
#include "motion/kinds.h"

#define LONGEST 4096
#define WANTED_ERROR 1e-10 /* of the span */

enum {
    TERMS = RB_SKETCH_TERMS,
    TIME = 0,
    DURATION
};

static double value_at(const rb_motion *motion, double time)
{
    const double values[] = {[TIME] = time / motion->rate, [DURATION] = motion->formula.duration};
    return rb_formula_evaluate(motion->formula.compiled, values);
}

/* Looks at frames scattered over the input, or over ten seconds. */
static double guess_speed(const rb_motion *motion)
{
    const int looks = 64;
    const double golden = 0.6180339887498949;
    double seconds = motion->traits.period > 0 ? motion->traits.period : 10;
    double sum = 0;
    for (int i = 1; i <= looks; i++) {
        double frame = floor(fmod(i * golden, 1) * seconds * motion->rate);
        sum += rb_clamp(fabs(value_at(motion, frame + 1) - value_at(motion, frame)), 0, 1);
    }
    return sum / looks;
}

static bool fill_formula(rb_motion *motion, const char *text, double duration, bool *uses_duration,
                         rowband_error *error)
{
    static const char *const names[] = {[TIME] = "t", [DURATION] = "duration"};
    motion->formula.duration = duration;
    motion->formula.compiled = rb_formula_new(text, names, RB_COUNT(names), error);
    if (!motion->formula.compiled)
        return false;
    if (rb_formula_uses(motion->formula.compiled, DURATION)) {
        if (uses_duration)
            *uses_duration = true;
        if (duration < 0)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "the formula uses 'duration', but the input's length is not known; "
                           "render a file, or write a number of seconds");
        motion->traits.period = duration;
    }
    motion->traits.speed = guess_speed(motion);
    return true;
}

rb_motion *rb_motion_formula(const char *text, double duration, double rate, bool *uses_duration,
                             rowband_error *error)
{
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_FORMULA, rate, error);
    if (!motion || fill_formula(motion, text, duration, uses_duration, error))
        return motion;
    rb_motion_free(motion);
    return NULL;
}

void rb_sketch_reset(rb_sketch *sketch)
{
    sketch->first = sketch->end = 0;
    for (size_t level = 0; level < RB_SKETCH_LEVELS; level++)
        sketch->refused[level] = INT64_MIN;
}

/* Newton's divided differences, multiplied out into powers of a time from -1 to 1. */
static void interpolate(rb_sketch *sketch, const rb_motion *motion, double middle, double half)
{
    static const double node[TERMS] = {
        0.9807852804032304, -0.9807852804032304, 0.19509032201612828, -0.19509032201612828,
        0.5555702330196022, -0.5555702330196022, 0.8314696123025452,  -0.8314696123025452};
    double *c = sketch->coefficient;
    for (size_t i = 0; i < TERMS; i++)
        c[i] = value_at(motion, middle + half * node[i]);
    for (size_t order = 1; order < TERMS; order++)
        for (size_t i = TERMS - 1; i >= order; i--)
            c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - order]);
    for (size_t i = TERMS - 1; i-- > 0;)
        for (size_t k = i; k + 1 < TERMS; k++)
            c[k] -= node[i] * c[k + 1];
}

static bool fit_window(rb_sketch *sketch, const rb_motion *motion)
{
    /* Hermite's bound on the error of interpolation, for each unit of swing. */
    const double reach = RB_FORMULA_REACH;
    const double error_per_swing = 2 * reach / (reach - 1) / pow(2 * (reach - 1), TERMS);
    rb_times times = rb_motion_times(motion, sketch->first, (size_t)(sketch->end - sketch->first));
    double half = times.pace * (double)(times.count - 1) / 2, middle = times.time + half;
    const double values[] = {[TIME] = middle / motion->rate, [DURATION] = motion->formula.duration};
    double swing = rb_formula_swing(motion->formula.compiled, values, TIME, half / motion->rate);
    const double *range = motion->traits.range, *span = motion->traits.span;
    double scale = fabs(range[1] - range[0]), size = fmin(fabs(span[1] - span[0]), 1);
    if (!(swing * error_per_swing * scale <= WANTED_ERROR * size))
        return false;
    sketch->terms = swing > 0 ? TERMS : 1;
    if (swing > 0)
        interpolate(sketch, motion, middle, half);
    else
        sketch->coefficient[0] = value_at(motion, middle);
    double largest = 0;
    for (size_t k = 0; k < sketch->terms; k++)
        largest += fabs(sketch->coefficient[k]);
    return isfinite(rb_motion_ranged(motion, largest));
}

static void find_window(rb_sketch *sketch, const rb_motion *motion, int64_t frame)
{
    for (size_t level = 0; level < RB_SKETCH_LEVELS; level++) {
        int64_t size = LONGEST >> level;
        sketch->first = frame & -size;
        sketch->end = sketch->first + size;
        if (sketch->refused[level] != sketch->first && fit_window(sketch, motion))
            return;
        sketch->refused[level] = sketch->first;
    }
    sketch->terms = 0;
}

static void sample_polynomial(const rb_sketch *sketch, int from, int count,
                              double *restrict positions)
{
    double step = 2 / (double)(sketch->end - sketch->first - 1);
    const double *c = sketch->coefficient;
    for (int n = 0; n < count; n++) {
        double time = (from + n) * step - 1, sum = c[TERMS - 1];
        for (int k = TERMS - 2; k >= 0; k--)
            sum = sum * time + c[k];
        positions[n] = sum;
    }
}

size_t rb_sketch_sample(rb_sketch *sketch, const rb_motion *motion, int64_t first, size_t count,
                        double *positions)
{
    if (first < sketch->first || first >= sketch->end)
        find_window(sketch, motion, first);
    count = rb_min(count, (size_t)(sketch->end - first));
    if (sketch->terms == TERMS)
        sample_polynomial(sketch, (int)(first - sketch->first), (int)count, positions);
    else
        for (size_t n = 0; n < count; n++)
            positions[n] = sketch->terms
                               ? sketch->coefficient[0]
                               : value_at(motion, rb_motion_time(motion, first + (int64_t)n));
    return count;
}
