/* Formulas and followers: the motions that are worked out frame by frame. */
#include "motion/kinds.h"

#include "base/numbers.h"
#include "formula/formula.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    TIME,
    DURATION
};

/* Far below any floor, and far above the denormals. */
#define SILENCE 1e-30

struct rb_runner {
    const rb_motion *motion;
    rb_formula *formula;    /* its own, because evaluating writes to it */
    double last;            /* the formula's last finite position */
    double attack, release; /* the share of the way that the level goes in a frame */
    double peak, level;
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

rb_motion *rb_motion_follow(const rb_follow *follow, double rate, rowband_error *error)
{
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_FOLLOW, rate, error);
    if (!motion)
        return NULL;
    motion->follow = *follow;
    /* A falling level loses one neper, 8.7 dB, in each release time. */
    double db_per_frame = 20 / log(10) / fmax(follow->release * rate, 1);
    motion->traits.speed = db_per_frame / (follow->ceiling_db - follow->floor_db);
    return motion;
}

static double share_per_frame(double seconds, double rate)
{
    return seconds > 0 ? -expm1(-1 / (seconds * rate)) : 1;
}

rb_runner *rb_runner_new(const rb_motion *motion, rowband_error *error)
{
    rb_runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        rb_fail_memory(error);
        return NULL;
    }
    runner->motion = motion;
    if (motion->traits.kind == ROWBAND_MOTION_FOLLOW) {
        runner->attack = share_per_frame(motion->follow.attack, motion->rate);
        runner->release = share_per_frame(motion->follow.release, motion->rate);
    } else if (motion->traits.kind == ROWBAND_MOTION_FORMULA) {
        runner->formula = compile(motion->formula.text, error);
        if (!runner->formula) {
            free(runner);
            return NULL;
        }
    }
    rb_runner_reset(runner);
    return runner;
}

void rb_runner_free(rb_runner *runner)
{
    if (runner)
        rb_formula_free(runner->formula);
    free(runner);
}

void rb_runner_reset(rb_runner *runner)
{
    runner->last = runner->motion->traits.range[0];
    runner->peak = 0;
    runner->level = 0;
}

static size_t run_formula(rb_runner *runner, int64_t first, size_t count, double *positions)
{
    const rb_motion *motion = runner->motion;
    size_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t frame = first + (int64_t)i;
        double position =
            rb_motion_ranged(motion, evaluate(runner->formula, motion, (double)frame));
        if (isfinite(position))
            runner->last = position;
        else if (frame >= 0) /* sqrt(t) is not at fault before the sound starts */
            bad++;
        positions[i] = runner->last;
    }
    return bad;
}

/* The peak jumps up and falls with the release; the level follows it with the attack. Keeping the
 * two apart lets a steady tone settle at its true peak, whatever the times. */
static void run_follower(rb_runner *runner, const float *const *input, size_t channels,
                         size_t count, double *positions)
{
    double peak = runner->peak;
    double level = runner->level;
    for (size_t i = 0; i < count; i++) {
        double loudest = SILENCE;
        for (size_t channel = 0; input && channel < channels; channel++) {
            double size = fabsf(input[channel][i]);
            loudest = size > loudest && size <= FLT_MAX ? size : loudest;
        }
        double fallen = peak * (1 - runner->release);
        peak = loudest > fallen ? loudest : fallen;
        level += (peak - level) * runner->attack;
        positions[i] = level;
    }
    runner->peak = peak;
    runner->level = level;

    const rb_follow *follow = &runner->motion->follow;
    double lowest = rb_from_db(follow->floor_db);
    double per_neper = 20 / log(10) / (follow->ceiling_db - follow->floor_db);
    for (size_t i = 0; i < count; i++) {
        double above = positions[i] > lowest ? per_neper * log(positions[i] / lowest) : 0;
        positions[i] = rb_motion_ranged(runner->motion, rb_clamp(above, 0, 1));
    }
}

size_t rb_runner_run(rb_runner *runner, int64_t first, const float *const *input, size_t channels,
                     size_t count, double *positions)
{
    switch (runner->motion->traits.kind) {
    case ROWBAND_MOTION_FORMULA:
        return run_formula(runner, first, count, positions);
    case ROWBAND_MOTION_FOLLOW:
        run_follower(runner, input, channels, count, positions);
        return 0;
    default:
        rb_motion_sample(runner->motion, 0, first, count, positions);
        return 0;
    }
}
