/* Formulas and followers: the motions that are worked out frame by frame. */
#include "motion/kinds.h"

#include "base/numbers.h"
#include "formula/formula.h"
#include "motion/follower.h"

#include <stdlib.h>
#include <string.h>

enum {
    TIME,
    DURATION
};

struct rb_runner {
    const rb_motion *motion;
    rb_formula *formula; /* its own, because evaluating writes to it */
    double last;         /* the last finite position, before the range */
    rb_follower *follower;
};

static rb_formula *compile(const char *text, rowband_error *error)
{
    static const char *const names[] = {[TIME] = "t", [DURATION] = "duration"};
    return rb_formula_new(text, names, RB_COUNT(names), error);
}

static double evaluate(rb_formula *formula, const rb_motion *motion, double frame)
{
    const double values[] = {[TIME] = frame / motion->rate, [DURATION] = motion->formula.duration};
    return rb_formula_evaluate(formula, values);
}

/* Looks at frames scattered over the input, or over ten seconds. */
static double guess_speed(rb_formula *formula, const rb_motion *motion)
{
    const int looks = 64;
    const double golden = 0.6180339887498949;
    double seconds = motion->traits.period > 0 ? motion->traits.period : 10;
    double sum = 0;
    for (int i = 1; i <= looks; i++) {
        double frame = floor(fmod(i * golden, 1) * seconds * motion->rate);
        double moved = evaluate(formula, motion, frame + 1) - evaluate(formula, motion, frame);
        sum += rb_clamp(fabs(moved), 0, 1);
    }
    return sum / looks;
}

static bool fill_formula(rb_motion *motion, rb_formula *formula, const char *text, double duration,
                         rowband_error *error)
{
    if (rb_formula_uses(formula, DURATION)) {
        if (duration < 0)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "the formula uses 'duration', but the input's length is not known; "
                           "render a file, or write a number of seconds");
        motion->traits.period = duration;
    }
    motion->formula.duration = duration;
    motion->traits.speed = guess_speed(formula, motion);
    motion->formula.text = strdup(text);
    return motion->formula.text || rb_fail_memory(error);
}

rb_motion *rb_motion_formula(const char *text, double duration, double rate, bool *uses_duration,
                             rowband_error *error)
{
    rb_formula *formula = compile(text, error);
    if (!formula)
        return NULL;
    if (uses_duration && rb_formula_uses(formula, DURATION))
        *uses_duration = true;
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_FORMULA, rate, error);
    if (motion && !fill_formula(motion, formula, text, duration, error)) {
        rb_motion_free(motion);
        motion = NULL;
    }
    rb_formula_free(formula);
    return motion;
}

rb_runner *rb_runner_new(const rb_motion *motion, rowband_error *error)
{
    rb_runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        rb_fail_memory(error);
        return NULL;
    }
    runner->motion = motion;
    if (motion->traits.kind == ROWBAND_MOTION_FOLLOW)
        runner->follower = rb_follower_new(&motion->follow, motion->rate, error);
    else if (motion->traits.kind == ROWBAND_MOTION_FORMULA)
        runner->formula = compile(motion->formula.text, error);
    if (runner->follower || runner->formula || !rb_motion_runs(motion->traits.kind))
        return runner;
    free(runner);
    return NULL;
}

void rb_runner_free(rb_runner *runner)
{
    if (runner) {
        rb_formula_free(runner->formula);
        free(runner->follower);
    }
    free(runner);
}

void rb_runner_reset(rb_runner *runner)
{
    runner->last = 0;
    if (runner->follower)
        rb_follower_reset(runner->follower);
}

static size_t run_formula(rb_runner *runner, int64_t first, size_t count, double *positions)
{
    const rb_motion *motion = runner->motion;
    size_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        double time = rb_motion_time(motion, first + (int64_t)i);
        double position = evaluate(runner->formula, motion, time);
        if (isfinite(rb_motion_ranged(motion, position)))
            runner->last = position;
        else if (time >= 0) /* sqrt(t) is not at fault before the sound starts */
            bad++;
        positions[i] = runner->last;
    }
    return bad;
}

size_t rb_runner_run(rb_runner *runner, int64_t first, const rb_heard *sound, size_t count,
                     double *positions)
{
    size_t bad = 0;
    if (!runner->follower && !runner->formula) {
        rb_motion_sample(runner->motion, 0, first, count, positions);
        return 0;
    }
    if (runner->follower)
        rb_follower_run(runner->follower, sound, count, positions);
    else
        bad = run_formula(runner, first, count, positions);
    runner->last = positions[count - 1];
    rb_motion_apply_range(runner->motion, count, positions);
    return bad;
}

double rb_runner_again(rb_runner *runner, int64_t frame)
{
    double position = runner->last;
    if (runner->formula)
        run_formula(runner, frame, 1, &position);
    return rb_motion_ranged(runner->motion, position);
}
