/* Formulas and followers: the motions that are worked out frame by frame. */
#include "motion/kinds.h"

#include "motion/follower.h"
#include "motion/sketch.h"

#include <math.h>
#include <stdlib.h>

struct rb_runner {
    const rb_motion *motion;
    double last; /* the last finite position, before the range */
    rb_sketch sketch;
    rb_follower *follower;
};

rb_runner *rb_runner_new(const rb_motion *motion, const rb_kernels *kernels, rowband_error *error)
{
    rb_runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        rb_fail_memory(error);
        return NULL;
    }
    runner->motion = motion;
    rb_sketch_reset(&runner->sketch);
    if (motion->traits.kind != ROWBAND_MOTION_FOLLOW)
        return runner;
    runner->follower = rb_follower_new(&motion->follow, motion->rate, kernels, error);
    if (runner->follower)
        return runner;
    free(runner);
    return NULL;
}

void rb_runner_free(rb_runner *runner)
{
    if (runner)
        free(runner->follower);
    free(runner);
}

void rb_runner_reset(rb_runner *runner)
{
    runner->last = 0;
    rb_sketch_reset(&runner->sketch);
    if (runner->follower)
        rb_follower_reset(runner->follower);
}

static size_t hold_over_bad(rb_runner *runner, int64_t first, size_t count, double *positions)
{
    size_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(rb_motion_ranged(runner->motion, positions[i])))
            runner->last = positions[i];
        else /* sqrt(t) is not at fault before the sound starts */
            bad += rb_motion_time(runner->motion, first + (int64_t)i) >= 0;
        positions[i] = runner->last;
    }
    return bad;
}

static size_t run_formula(rb_runner *runner, int64_t first, size_t count, double *positions)
{
    size_t bad = 0;
    for (size_t done = 0, run; done < count; done += run) {
        int64_t frame = first + (int64_t)done;
        run = rb_sketch_sample(&runner->sketch, runner->motion, frame, count - done,
                               positions + done);
        if (runner->sketch.terms == 0)
            bad += hold_over_bad(runner, frame, run, positions + done);
        runner->last = positions[done + run - 1];
    }
    return bad;
}

size_t rb_runner_run(rb_runner *runner, int64_t first, const rb_heard *sound, size_t count,
                     double *positions)
{
    size_t bad = 0;
    if (count == 0 || !rb_motion_runs(runner->motion->traits.kind)) {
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
    rb_sketch_reset(&runner->sketch);
    if (!runner->follower)
        run_formula(runner, frame, 1, &position);
    return rb_motion_ranged(runner->motion, position);
}
