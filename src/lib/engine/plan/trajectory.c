#include "engine/plan/trajectory.h"

#include "base/numbers.h"

#include <string.h>

#define LONG_AGO (INT64_MIN / 2)
#define FARTHEST 1e12 /* of a position from outside, so that sums of them stay finite */
#define SAME_TIME 0.1 /* frames: a host that counts beats in floats may be this far out */

bool rb_trajectory_init(rb_trajectory *trajectory, const rb_trajectory_setup *setup, rb_pool *pool)
{
    size_t memory = setup->lag + setup->memory + 1;
    *trajectory = (rb_trajectory){.motion = rb_motion_copy(setup->motion, setup->from, setup->to),
                                  .groups = setup->groups,
                                  .turn = setup->turn,
                                  .rate = setup->rate,
                                  .lag = (int64_t)setup->lag,
                                  .pace = 1,
                                  .depth = 1,
                                  .memory = memory,
                                  .capacity = rb_next_power_of_two(memory)};
    trajectory->glides = rb_pool_take(pool, setup->groups, sizeof(rb_glide));
    trajectory->kept = rb_pool_take(pool, setup->groups * trajectory->capacity, sizeof(double));
    if (!trajectory->motion || !trajectory->kept)
        return false;
    trajectory->traits = rb_motion_traits_of(trajectory->motion);
    if (!rb_motion_runs(trajectory->traits->kind))
        return true;
    trajectory->runner = rb_runner_new(trajectory->motion, setup->kernels, NULL);
    return trajectory->runner != NULL;
}

void rb_trajectory_release(rb_trajectory *trajectory)
{
    rb_runner_free(trajectory->runner);
    rb_motion_free(trajectory->motion);
}

static void show_range(rb_trajectory *trajectory)
{
    for (size_t end = 0; end < 2; end++)
        atomic_store_explicit(&trajectory->shown_range[end], trajectory->traits->range[end],
                              memory_order_relaxed);
}

void rb_trajectory_reset(rb_trajectory *trajectory, int64_t frame)
{
    trajectory->start = frame;
    trajectory->now = 0;
    trajectory->moved = trajectory->settled = trajectory->kept_to = LONG_AGO;
    trajectory->running = trajectory->traits->range[0];
    trajectory->bad = 0;
    rb_motion_set_clock(trajectory->motion, 0, 0, trajectory->pace);
    if (trajectory->runner)
        rb_runner_reset(trajectory->runner);
    show_range(trajectory);
}

/* How many of `count` frames from `first` come before `end`. */
static size_t frames_before(int64_t end, int64_t first, size_t count)
{
    return end > first ? rb_min((size_t)(end - first), count) : 0;
}

static double *kept_at(const rb_trajectory *trajectory, size_t group, int64_t frame)
{
    return trajectory->kept + group * trajectory->capacity +
           ((size_t)frame & (trajectory->capacity - 1));
}

/* How many of `count` frames from `first` come before the ring's end. */
static size_t ring_run(const rb_trajectory *trajectory, int64_t first, size_t count)
{
    return rb_min(count, trajectory->capacity - ((size_t)first & (trajectory->capacity - 1)));
}

/* The glide */

/* A glide's offset is r^2 (square + cube r), where r frames are left: the cubic that starts with
 * its offset and drift, and comes to rest. */
typedef struct cubic {
    double square, cube;
} cubic;

static cubic cubic_of(const rb_trajectory *trajectory, size_t group)
{
    const rb_glide *glide = &trajectory->glides[group];
    double step = 1 / (double)(trajectory->settled - trajectory->moved);
    double mean = glide->offset * step;
    return (cubic){(3 * mean + glide->drift) * step, -(2 * mean + glide->drift) * step * step};
}

static double offset_with(cubic glide, double left)
{
    return left * left * (glide.square + glide.cube * left);
}

static double drift_with(cubic glide, double left)
{
    return -left * (2 * glide.square + 3 * glide.cube * left);
}

static void add_glide(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                      double *positions)
{
    int gliding = (int)frames_before(trajectory->settled, first, count);
    if (gliding == 0)
        return;
    cubic glide = cubic_of(trajectory, group);
    double left = (double)(trajectory->settled - first);
    for (int n = 0; n < gliding; n++)
        positions[n] += offset_with(glide, left - n);
}

/* The glide of a held position, over frames that end no later than it does. */
static void glide_curve(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                        rb_curve *curve)
{
    cubic glide = cubic_of(trajectory, group);
    double half = (double)(count - 1) / 2, left = (double)(trajectory->settled - first) - half;
    curve->terms = 4;
    curve->coefficient[0] = trajectory->target + offset_with(glide, left);
    curve->coefficient[1] = drift_with(glide, left) * half;
    curve->coefficient[2] = (glide.square + 3 * glide.cube * left) * half * half;
    curve->coefficient[3] = -glide.cube * half * half * half;
    curve->error = 0;

    double turning = rb_clamp(-2 * glide.square / (3 * glide.cube), left - half, left + half);
    double start = offset_with(glide, left + half), end = offset_with(glide, left - half);
    double extreme = offset_with(glide, turning);
    curve->low = trajectory->target + rb_clamp(extreme, -INFINITY, start < end ? start : end);
    curve->high = trajectory->target + rb_clamp(extreme, start < end ? end : start, INFINITY);
}

/* The course */

/* Positions on the present course, with a runner held where it is. */
static void foresee(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                    double *positions)
{
    double still = trajectory->held ? trajectory->target : trajectory->running;
    if (trajectory->held || trajectory->runner)
        for (size_t n = 0; n < count; n++)
            positions[n] = still;
    else
        rb_motion_sample(trajectory->motion, group, trajectory->start + first, count, positions);
    add_glide(trajectory, group, first, count, positions);
}

/* Keeps the frames that only the present course knows, before that changes. */
static void keep_past(rb_trajectory *trajectory)
{
    int64_t oldest = trajectory->now - (int64_t)trajectory->memory;
    int64_t first = trajectory->kept_to > oldest ? trajectory->kept_to : oldest;
    for (size_t run; first < trajectory->now; first += (int64_t)run) {
        run = ring_run(trajectory, first, (size_t)(trajectory->now - first));
        for (size_t group = 0; group < trajectory->groups; group++)
            foresee(trajectory, group, first, run, kept_at(trajectory, group, first));
    }
    trajectory->kept_to = trajectory->now;
}

/* Call it before changing the course, and start_glide() after. */
static void leave_course(rb_trajectory *trajectory)
{
    trajectory->moves++;
    if (trajectory->now == 0)
        return;
    keep_past(trajectory);
    int64_t left = trajectory->settled - (trajectory->now - 1);
    for (size_t group = 0; group < trajectory->groups; group++)
        trajectory->glides[group].drift =
            left > 0 ? drift_with(cubic_of(trajectory, group), (double)left) : 0;
}

static void start_glide(rb_trajectory *trajectory, double seconds)
{
    if (trajectory->now == 0)
        return;
    int64_t last = trajectory->now - 1;
    trajectory->settled = LONG_AGO;
    for (size_t group = 0; group < trajectory->groups; group++) {
        double course;
        foresee(trajectory, group, last, 1, &course);
        double offset = *kept_at(trajectory, group, last) - course;
        trajectory->glides[group].offset =
            trajectory->turn > 0 ? remainder(offset, trajectory->turn) : offset;
    }
    trajectory->moved = last;
    trajectory->settled = last + (int64_t)rb_clamp(seconds * trajectory->rate, 1, 1e12);
}

void rb_trajectory_move(rb_trajectory *trajectory, double target, double glide_seconds)
{
    bool held = isfinite(target);
    target = held ? rb_clamp(target, -FARTHEST, FARTHEST) : 0;
    if (held == trajectory->held && target == trajectory->target)
        return;
    leave_course(trajectory);
    trajectory->held = held;
    trajectory->target = target;
    start_glide(trajectory, glide_seconds >= 0 ? glide_seconds : trajectory->traits->glide);
}

/* Plays the motion from `time` at the next frame, and glides to it unless a hand is in charge. */
static void change_motion(rb_trajectory *trajectory, double time, double pace, double depth)
{
    if (!trajectory->held)
        leave_course(trajectory);
    trajectory->pace = pace;
    trajectory->depth = depth;
    int64_t next = trajectory->start + trajectory->now;
    rb_motion_set_clock(trajectory->motion, next, time, pace);
    rb_motion_set_depth(trajectory->motion, depth);
    show_range(trajectory);
    if (trajectory->runner)
        trajectory->running = rb_runner_again(trajectory->runner, next - 1);
    if (!trajectory->held)
        start_glide(trajectory, trajectory->traits->glide);
}

static double next_time(const rb_trajectory *trajectory)
{
    return rb_motion_time(trajectory->motion, trajectory->start + trajectory->now);
}

void rb_trajectory_set_pace(rb_trajectory *trajectory, double pace)
{
    if (pace == trajectory->pace)
        return;
    /* Before any sound, it is as if the pace had always been so. */
    double time = trajectory->now > 0 ? next_time(trajectory) : pace * (double)trajectory->start;
    change_motion(trajectory, time, pace, trajectory->depth);
}

void rb_trajectory_set_depth(rb_trajectory *trajectory, double depth)
{
    if (depth != trajectory->depth)
        change_motion(trajectory, next_time(trajectory), trajectory->pace, depth);
}

void rb_trajectory_set_time(rb_trajectory *trajectory, double time)
{
    if (trajectory->now == 0 || fabs(time - next_time(trajectory)) > SAME_TIME * trajectory->pace)
        change_motion(trajectory, time, trajectory->pace, trajectory->depth);
}

/* Passing frames */

/* Returns whether they were all finite and near enough. */
static bool scale_given(const rb_given *given, size_t count, double *restrict positions)
{
    const double *values = given->values;
    double offset = given->offset, scale = given->scale;
    uint64_t too_far = 0;
    for (size_t n = 0; n < count; n++) {
        /* A test on the bits has no branch and vectorises: the sum carries into the sign from a
         * size of 2^39, and from infinity and NaN. */
        uint64_t bits;
        memcpy(&bits, &values[n], sizeof bits);
        too_far |= (bits & INT64_MAX) + ((uint64_t)(2048 - 1023 - 39) << 52);
        positions[n] = offset + scale * values[n];
    }
    return too_far <= INT64_MAX;
}

static void take_given(rb_trajectory *trajectory, size_t count, double *positions)
{
    rb_given *given = &trajectory->given;
    if (!scale_given(given, count, positions)) {
        double last = *kept_at(trajectory, 0, trajectory->now - 1);
        if (trajectory->now == 0)
            last = trajectory->target;
        for (size_t n = 0; n < count; n++) {
            if (isfinite(given->values[n]))
                last =
                    given->offset + given->scale * rb_clamp(given->values[n], -FARTHEST, FARTHEST);
            else
                trajectory->bad++;
            positions[n] = last;
        }
    }
    given->values += count;
    trajectory->held = true;
    trajectory->target = positions[count - 1];
    trajectory->moved = trajectory->settled = trajectory->now + (int64_t)count - 1;
    trajectory->moves++;
}

/* The frames are one run of the ring, where the runner and the caller leave their positions. */
static void advance_run(rb_trajectory *trajectory, const rb_heard *sound, size_t count)
{
    int64_t first = trajectory->now;
    double *positions = kept_at(trajectory, 0, first);
    bool given = trajectory->given.values != NULL;
    if (given && first == 0)
        foresee(trajectory, 0, -1, 1, &trajectory->target);
    else if (given)
        keep_past(trajectory);
    if (trajectory->runner) {
        size_t bad =
            rb_runner_run(trajectory->runner, trajectory->start + first, sound, count, positions);
        trajectory->bad += given ? 0 : bad;
        trajectory->running = positions[count - 1];
    }
    if (given)
        take_given(trajectory, count, positions);
    else if (trajectory->held)
        foresee(trajectory, 0, first, count, positions);
    else
        add_glide(trajectory, 0, first, count, positions);
    /* The first position stands for those before it too. */
    for (size_t n = count; first == 0 && n < trajectory->capacity; n++)
        positions[n] = positions[0];
    for (size_t group = 1; group < trajectory->groups; group++)
        memcpy(kept_at(trajectory, group, first), positions,
               (first == 0 ? trajectory->capacity : count) * sizeof *positions);
    trajectory->kept_to = trajectory->now += (int64_t)count;
}

void rb_trajectory_advance(rb_trajectory *trajectory, const rb_heard *sound, size_t count)
{
    if (!trajectory->runner && !trajectory->given.values) {
        trajectory->now += (int64_t)count;
        return;
    }
    size_t run = ring_run(trajectory, trajectory->now, count);
    advance_run(trajectory, sound, run);
    if (run == count)
        return;
    const float *rest[RB_MAX_CHANNELS];
    for (size_t channel = 0; channel < sound->channels; channel++)
        rest[channel] = sound->channel[channel] + run * sound->stride;
    advance_run(trajectory, &(rb_heard){rest, sound->channels, sound->stride}, count - run);
}

/* Asking */

bool rb_trajectory_curve(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                         rb_curve *curve)
{
    int64_t frame;
    if (rb_trajectory_is_scripted(trajectory, first, &frame))
        return count > 1 && rb_motion_curve(trajectory->motion, group, frame, count, curve);
    first -= trajectory->lag;
    if (!trajectory->held || first < trajectory->moved)
        return false;
    if (first >= trajectory->settled)
        return rb_curve_line(curve, trajectory->target, trajectory->target);
    if (first + (int64_t)count - 1 > trajectory->settled)
        return false;
    glide_curve(trajectory, group, first, count, curve);
    return true;
}

void rb_trajectory_sample(const rb_trajectory *trajectory, size_t group, int64_t first,
                          size_t count, double *positions)
{
    first -= trajectory->lag;
    size_t past = frames_before(trajectory->kept_to, first, count);
    for (size_t done = 0, run; done < past; done += run) {
        run = ring_run(trajectory, first + (int64_t)done, past - done);
        memcpy(positions + done, kept_at(trajectory, group, first + (int64_t)done),
               run * sizeof *positions);
    }
    if (past < count)
        foresee(trajectory, group, first + (int64_t)past, count - past, positions + past);
}

void rb_trajectory_show(rb_trajectory *trajectory)
{
    int64_t last = trajectory->lag + (trajectory->now ? trajectory->now - 1 : 0), frame;
    double position = NAN;
    if (!rb_trajectory_is_scripted(trajectory, last, &frame))
        rb_trajectory_sample(trajectory, 0, last, 1, &position);
    else if (trajectory->traits->kind != ROWBAND_MOTION_STILL)
        atomic_store_explicit(&trajectory->shown_time, rb_motion_time(trajectory->motion, frame),
                              memory_order_relaxed);
    atomic_store_explicit(&trajectory->shown_position, position, memory_order_release);
}

double rb_trajectory_shown(const rb_trajectory *trajectory)
{
    double position = atomic_load(&trajectory->shown_position);
    if (!isnan(position))
        return position;
    double from = atomic_load(&trajectory->shown_range[0]);
    double to = atomic_load(&trajectory->shown_range[1]);
    return from + (to - from) * rb_motion_unranged_at(trajectory->motion,
                                                      atomic_load(&trajectory->shown_time));
}
