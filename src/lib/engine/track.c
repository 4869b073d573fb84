#include "engine/track.h"

#include "base/numbers.h"

#define LONG_AGO (INT64_MIN / 2)

bool rb_track_init(rb_track *track, const rb_motion *motion, size_t lanes, bool wraps, double rate,
                   size_t lag, size_t memory, rb_pool *pool)
{
    const rb_motion_traits *traits = rb_motion_traits_of(motion);
    *track = (rb_track){.motion = motion,
                        .traits = traits,
                        .lanes = lanes,
                        .wraps = wraps,
                        .lag = (int64_t)lag,
                        .glide = (size_t)rb_clamp(traits->glide * rate, 1, 1e12),
                        .capacity = rb_next_power_of_two(lag + memory + 1)};
    track->kept = rb_pool_take(pool, lanes * track->capacity, sizeof(double));
    if (rb_motion_runs(traits->kind))
        track->runner = rb_runner_new(motion, NULL);
    return track->kept && (track->runner || !rb_motion_runs(traits->kind));
}

void rb_track_release(rb_track *track)
{
    rb_runner_free(track->runner);
}

void rb_track_reset(rb_track *track, int64_t frame)
{
    track->start = frame;
    track->now = 0;
    track->moved = track->settled = LONG_AGO;
    track->keeping = false;
    track->earliest = NAN;
    track->running = track->traits->range[0];
    if (track->runner)
        rb_runner_reset(track->runner);
}

static double *kept_at(const rb_track *track, size_t lane, int64_t frame)
{
    return track->kept + lane * track->capacity + ((size_t)frame & (track->capacity - 1));
}

/* A cubic from the offset and drift at the move to rest; or its slope, a frame. */
static double offset_at(const rb_track *track, size_t lane, int64_t frame, bool slope)
{
    if (frame >= track->settled)
        return 0;
    double span = (double)track->glide, s = (double)(frame - track->moved) / span, rest = 1 - s;
    double offset = track->offset[lane], drift = track->drift[lane];
    if (slope)
        return -6 * s * rest * offset / span + rest * (1 - 3 * s) * drift;
    return rest * rest * ((1 + 2 * s) * offset + s * span * drift);
}

/* Positions from now on, with a runner held where it is. */
static void foresee(const rb_track *track, size_t lane, int64_t first, size_t count,
                    double *positions)
{
    if (track->held || track->runner)
        for (size_t n = 0; n < count; n++)
            positions[n] = track->held ? track->target : track->running;
    else
        rb_motion_sample(track->motion, lane, track->start + first, count, positions);
    for (size_t n = 0; n < count && first + (int64_t)n < track->settled; n++)
        positions[n] += offset_at(track, lane, first + (int64_t)n, false);
}

static double on_range(const rb_track *track, double control)
{
    const double *range = track->traits->range;
    return range[0] + rb_clamp(control, -1e12, 1e12) * (range[1] - range[0]);
}

void rb_track_move(rb_track *track, double control)
{
    bool held = isfinite(control);
    double target = held ? on_range(track, control) : 0;
    if (held == track->held && target == track->target)
        return;
    rb_track before = *track;
    track->held = held;
    track->target = target;
    track->moves++;
    if (track->now == 0)
        return;
    int64_t last = track->now - 1;
    track->settled = LONG_AGO;
    for (size_t lane = 0; lane < track->lanes; lane++) {
        double from, to;
        foresee(&before, lane, last, 1, &from);
        foresee(track, lane, last, 1, &to);
        track->offset[lane] = track->wraps ? remainder(from - to, 1) : from - to;
        track->drift[lane] = offset_at(&before, lane, last, true);
    }
    track->moved = last;
    track->settled = last + (int64_t)track->glide;
}

static size_t take_given(rb_track *track, const double *given, size_t count, double *positions)
{
    size_t bad = 0;
    double last;
    foresee(track, 0, track->now - 1, 1, &last);
    for (size_t n = 0; n < count; n++) {
        bad += isfinite(given[n]) ? 0U : 1U;
        positions[n] = last = isfinite(given[n]) ? on_range(track, given[n]) : last;
    }
    track->held = true;
    track->target = last;
    track->moved = track->settled = track->now + (int64_t)count - 1;
    track->moves++;
    return bad;
}

static void keep(rb_track *track, size_t lane, size_t count, double *positions, bool ready)
{
    if (!ready && (track->held || !track->runner))
        foresee(track, lane, track->now, count, positions);
    else
        for (size_t n = 0; n < count && !ready && track->now + (int64_t)n < track->settled; n++)
            positions[n] += offset_at(track, lane, track->now + (int64_t)n, false);
    for (size_t n = 0; n < count; n++)
        *kept_at(track, lane, track->now + (int64_t)n) = positions[n];
    if (track->now == 0)
        track->earliest = positions[0];
}

size_t rb_track_advance(rb_track *track, const float *const *input, size_t channels,
                        const double *given, size_t count, double *work)
{
    size_t bad = 0;
    if (track->runner) {
        bad = rb_runner_run(track->runner, track->start + track->now, input, channels, count, work);
        track->running = work[count - 1];
    }
    if (given)
        bad = take_given(track, given, count, work);
    bool keeping =
        track->runner || track->held || track->now < track->settled + (int64_t)track->capacity;
    if (keeping && !track->keeping) {
        track->kept_from = track->now;
        track->earliest = NAN;
    }
    track->keeping = keeping;
    for (size_t lane = 0; keeping && lane < track->lanes; lane++)
        keep(track, lane, count, work, given != NULL);
    track->now += (int64_t)count;
    return bad;
}

bool rb_track_is_scripted(const rb_track *track, int64_t first, int64_t *motion_frame)
{
    first -= track->lag;
    *motion_frame = track->start + first;
    return first >= track->settled && !track->held && !track->runner;
}

bool rb_track_curve(const rb_track *track, size_t lane, int64_t first, size_t count,
                    rb_curve *curve)
{
    int64_t frame;
    if (rb_track_is_scripted(track, first, &frame))
        return count > 1 && rb_motion_curve(track->motion, lane, frame, count, curve);
    if (!track->held || first - track->lag < track->settled)
        return false;
    curve->terms = 1;
    curve->coefficient[0] = curve->low = curve->high = track->target;
    curve->error = 0;
    return true;
}

/* How many of `count` frames from `first` come before `end`. */
static size_t frames_before(int64_t end, int64_t first, size_t count)
{
    return end > first ? rb_min((size_t)(end - first), count) : 0;
}

void rb_track_sample(const rb_track *track, size_t lane, int64_t first, size_t count,
                     double *positions)
{
    first -= track->lag;
    size_t unkept = track->keeping ? frames_before(track->kept_from, first, count) : 0;
    size_t past = track->keeping ? frames_before(track->now, first, count) : 0;
    if (unkept > 0 && isnan(track->earliest))
        rb_motion_sample(track->motion, lane, track->start + first, unkept, positions);
    else
        for (size_t n = 0; n < unkept; n++)
            positions[n] = track->earliest;
    for (size_t n = unkept; n < past; n++)
        positions[n] = *kept_at(track, lane, first + (int64_t)n);
    if (past < count)
        foresee(track, lane, first + (int64_t)past, count - past, positions + past);
}
