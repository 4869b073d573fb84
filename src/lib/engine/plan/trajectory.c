#include "engine/plan/trajectory.h"

#include "base/numbers.h"

#define LONG_AGO (INT64_MIN / 2)

bool rb_trajectory_init(rb_trajectory *trajectory, const rb_motion *motion, size_t groups,
                        bool wraps, double rate, size_t lag, size_t memory, rb_pool *pool)
{
    const rb_motion_traits *traits = rb_motion_traits_of(motion);
    *trajectory = (rb_trajectory){.motion = motion,
                                  .traits = traits,
                                  .groups = groups,
                                  .wraps = wraps,
                                  .lag = (int64_t)lag,
                                  .glide = (size_t)rb_clamp(traits->glide * rate, 1, 1e12),
                                  .capacity = rb_next_power_of_two(lag + memory + 1)};
    trajectory->kept = rb_pool_take(pool, groups * trajectory->capacity, sizeof(double));
    if (rb_motion_runs(traits->kind))
        trajectory->runner = rb_runner_new(motion, NULL);
    return trajectory->kept && (trajectory->runner || !rb_motion_runs(traits->kind));
}

void rb_trajectory_release(rb_trajectory *trajectory)
{
    rb_runner_free(trajectory->runner);
}

void rb_trajectory_reset(rb_trajectory *trajectory, int64_t frame)
{
    trajectory->start = frame;
    trajectory->now = 0;
    trajectory->moved = trajectory->settled = LONG_AGO;
    trajectory->keeping = false;
    trajectory->earliest = NAN;
    trajectory->running = trajectory->traits->range[0];
    if (trajectory->runner)
        rb_runner_reset(trajectory->runner);
}

static double *kept_at(const rb_trajectory *trajectory, size_t group, int64_t frame)
{
    return trajectory->kept + group * trajectory->capacity +
           ((size_t)frame & (trajectory->capacity - 1));
}

/* A cubic from the offset and drift at the move to rest; or its slope, a frame. */
static double offset_at(const rb_trajectory *trajectory, size_t group, int64_t frame, bool slope)
{
    if (frame >= trajectory->settled)
        return 0;
    double span = (double)trajectory->glide, s = (double)(frame - trajectory->moved) / span,
           rest = 1 - s;
    double offset = trajectory->offset[group], drift = trajectory->drift[group];
    if (slope)
        return -6 * s * rest * offset / span + rest * (1 - 3 * s) * drift;
    return rest * rest * ((1 + 2 * s) * offset + s * span * drift);
}

/* Positions from now on, with a runner held where it is. */
static void foresee(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                    double *positions)
{
    if (trajectory->held || trajectory->runner)
        for (size_t n = 0; n < count; n++)
            positions[n] = trajectory->held ? trajectory->target : trajectory->running;
    else
        rb_motion_sample(trajectory->motion, group, trajectory->start + first, count, positions);
    for (size_t n = 0; n < count && first + (int64_t)n < trajectory->settled; n++)
        positions[n] += offset_at(trajectory, group, first + (int64_t)n, false);
}

static double on_range(const rb_trajectory *trajectory, double control)
{
    const double *range = trajectory->traits->range;
    return range[0] + rb_clamp(control, -1e12, 1e12) * (range[1] - range[0]);
}

void rb_trajectory_move(rb_trajectory *trajectory, double control)
{
    bool held = isfinite(control);
    double target = held ? on_range(trajectory, control) : 0;
    if (held == trajectory->held && target == trajectory->target)
        return;
    rb_trajectory before = *trajectory;
    trajectory->held = held;
    trajectory->target = target;
    trajectory->moves++;
    if (trajectory->now == 0)
        return;
    int64_t last = trajectory->now - 1;
    trajectory->settled = LONG_AGO;
    for (size_t group = 0; group < trajectory->groups; group++) {
        double from, to;
        foresee(&before, group, last, 1, &from);
        foresee(trajectory, group, last, 1, &to);
        trajectory->offset[group] = trajectory->wraps ? remainder(from - to, 1) : from - to;
        trajectory->drift[group] = offset_at(&before, group, last, true);
    }
    trajectory->moved = last;
    trajectory->settled = last + (int64_t)trajectory->glide;
}

static size_t take_given(rb_trajectory *trajectory, const double *given, size_t count,
                         double *positions)
{
    size_t bad = 0;
    double last;
    foresee(trajectory, 0, trajectory->now - 1, 1, &last);
    for (size_t n = 0; n < count; n++) {
        bad += isfinite(given[n]) ? 0U : 1U;
        positions[n] = last = isfinite(given[n]) ? on_range(trajectory, given[n]) : last;
    }
    trajectory->held = true;
    trajectory->target = last;
    trajectory->moved = trajectory->settled = trajectory->now + (int64_t)count - 1;
    trajectory->moves++;
    return bad;
}

static void keep(rb_trajectory *trajectory, size_t group, size_t count, double *positions,
                 bool ready)
{
    if (!ready && (trajectory->held || !trajectory->runner))
        foresee(trajectory, group, trajectory->now, count, positions);
    else
        for (size_t n = 0;
             n < count && !ready && trajectory->now + (int64_t)n < trajectory->settled; n++)
            positions[n] += offset_at(trajectory, group, trajectory->now + (int64_t)n, false);
    for (size_t n = 0; n < count; n++)
        *kept_at(trajectory, group, trajectory->now + (int64_t)n) = positions[n];
    if (trajectory->now == 0)
        trajectory->earliest = positions[0];
}

size_t rb_trajectory_advance(rb_trajectory *trajectory, const float *const *input, size_t channels,
                             const double *given, size_t count, double *work)
{
    size_t bad = 0;
    if (trajectory->runner) {
        bad = rb_runner_run(trajectory->runner, trajectory->start + trajectory->now, input,
                            channels, count, work);
        trajectory->running = work[count - 1];
    }
    if (given)
        bad = take_given(trajectory, given, count, work);
    bool keeping = trajectory->runner || trajectory->held ||
                   trajectory->now < trajectory->settled + (int64_t)trajectory->capacity;
    if (keeping && !trajectory->keeping) {
        trajectory->kept_from = trajectory->now;
        trajectory->earliest = NAN;
    }
    trajectory->keeping = keeping;
    for (size_t group = 0; keeping && group < trajectory->groups; group++)
        keep(trajectory, group, count, work, given != NULL);
    trajectory->now += (int64_t)count;
    return bad;
}

bool rb_trajectory_is_scripted(const rb_trajectory *trajectory, int64_t first,
                               int64_t *motion_frame)
{
    first -= trajectory->lag;
    *motion_frame = trajectory->start + first;
    return first >= trajectory->settled && !trajectory->held && !trajectory->runner;
}

bool rb_trajectory_curve(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                         rb_curve *curve)
{
    int64_t frame;
    if (rb_trajectory_is_scripted(trajectory, first, &frame))
        return count > 1 && rb_motion_curve(trajectory->motion, group, frame, count, curve);
    if (!trajectory->held || first - trajectory->lag < trajectory->settled)
        return false;
    curve->terms = 1;
    curve->coefficient[0] = curve->low = curve->high = trajectory->target;
    curve->error = 0;
    return true;
}

/* How many of `count` frames from `first` come before `end`. */
static size_t frames_before(int64_t end, int64_t first, size_t count)
{
    return end > first ? rb_min((size_t)(end - first), count) : 0;
}

void rb_trajectory_sample(const rb_trajectory *trajectory, size_t group, int64_t first,
                          size_t count, double *positions)
{
    first -= trajectory->lag;
    size_t unkept = trajectory->keeping ? frames_before(trajectory->kept_from, first, count) : 0;
    size_t past = trajectory->keeping ? frames_before(trajectory->now, first, count) : 0;
    if (unkept > 0 && isnan(trajectory->earliest))
        rb_motion_sample(trajectory->motion, group, trajectory->start + first, unkept, positions);
    else
        for (size_t n = 0; n < unkept; n++)
            positions[n] = trajectory->earliest;
    for (size_t n = unkept; n < past; n++)
        positions[n] = *kept_at(trajectory, group, first + (int64_t)n);
    if (past < count)
        foresee(trajectory, group, first + (int64_t)past, count - past, positions + past);
}
