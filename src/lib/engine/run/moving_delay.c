/* Within a cell the delay is a polynomial in time, since the weights are. Its taps are interpolated
 * between rows made for small steps of a sample, and the frames are taken a step at a time.
 *
 * A conv chooses the delay as sound goes in, which was a little before it leaves the bank. */
#include "engine/run/moving_delay.h"

#include "mask/designed/delay.h"

#include <string.h>

#define STEP_FLOATS ((size_t)2 * RB_DELAY_WIDTH)
#define MOST_FRAMES 1024 /* at a time, so that the work stays in the nearest cache */

/* Fewer frames than these are quicker one by one. A conv's ring on for a whole row after them. */
#define FEWEST_GATHERED 6
#define FEWEST_SCATTERED 16

static void fill_tables(rb_moving_delay *delay, size_t frames)
{
    for (size_t step = 0; step < RB_ARRIVAL_STEPS; step++) {
        float *taps = delay->taps + step * STEP_FLOATS, *change = taps + RB_DELAY_WIDTH;
        rb_delay_taps((double)step / RB_ARRIVAL_STEPS, 1, taps);
        rb_delay_taps((double)(step + 1) / RB_ARRIVAL_STEPS, 1, change);
        delay->kernels->add_scaled(change, taps, -1, RB_DELAY_WIDTH);
    }
    for (size_t n = 0; n < frames; n++)
        delay->ones[n] = 1;
}

void rb_moving_delay_init(rb_moving_delay *delay, const rb_arrivals *arrivals, rowband_form form,
                          const rb_routing *routing, const rb_trajectory *trajectories, size_t axes,
                          const rb_settings *settings, rb_pool *pool)
{
    size_t frames = rb_min(settings->block, MOST_FRAMES),
           room = frames + STEP_FLOATS + RB_BLEND_SLACK;
    *delay =
        (rb_moving_delay){.arrivals = arrivals,
                          .kernels = settings->kernels,
                          .scatters = form == ROWBAND_CONV,
                          .routing = *routing,
                          .walks = rb_pool_take(pool, routing->groups, sizeof(rb_cell_walk)),
                          .taps = rb_pool_take(pool, RB_ARRIVAL_STEPS * STEP_FLOATS, sizeof(float)),
                          .times = rb_pool_take(pool, frames, sizeof(double)),
                          .delays = rb_pool_take(pool, frames, sizeof(double)),
                          .ones = rb_pool_take(pool, frames, sizeof(float)),
                          .shares = rb_pool_take(pool, room, sizeof(float)),
                          .work = rb_pool_take(pool, room, sizeof(float)),
                          .padded = {rb_pool_take(pool, room, sizeof(float)),
                                     rb_pool_take(pool, room, sizeof(float))}};
    size_t reach = (size_t)arrivals->latest + room;
    if (delay->scatters)
        rb_future_init(&delay->ring, routing->outputs, reach, pool);
    else
        rb_history_init(&delay->ring, routing->inputs, reach, room, pool);
    if (!pool->failed)
        fill_tables(delay, frames);
    /* An error in the weights is multiplied by the spread of the delays, and then by up to pi. */
    double accuracy = settings->tolerance / (1 + arrivals->latest - arrivals->earliest);
    for (size_t group = 0; !pool->failed && group < routing->groups; group++) {
        rb_walk_setup setup = {.space = arrivals->space,
                               .source = group / routing->spread,
                               .trajectories = trajectories,
                               .axes = axes,
                               .group = group % routing->spread,
                               .accuracy = fmax(accuracy, 1e-7),
                               .kernels = settings->kernels};
        rb_cell_walk_init(&delay->walks[group], &setup, frames, pool);
    }
}

void rb_moving_delay_reset(rb_moving_delay *delay)
{
    rb_ring_clear(&delay->ring);
    for (size_t group = 0; group < delay->routing.groups; group++)
        rb_cell_walk_reset(&delay->walks[group]);
    delay->now = 0;
}

static rb_masks masks_of(const rb_moving_delay *delay, const float *taps)
{
    static const int32_t rows[] = {0, 1};
    return (rb_masks){.values = taps,
                      .stride = RB_DELAY_WIDTH,
                      .length = RB_DELAY_WIDTH,
                      .rows = 2,
                      .weight_pace = 1,
                      .column = {rows, rows + 1},
                      .weight = {delay->ones, delay->shares}};
}

/* Each takes frames that lie in one step. The first leaves their sound, which is longer, in `work`.
 */

static void scatter(rb_moving_delay *delay, const float *taps, const float *in, size_t frames)
{
    size_t reach = frames + RB_DELAY_WIDTH - 1;
    if (frames < FEWEST_SCATTERED) {
        rb_masks masks = masks_of(delay, taps);
        memset(delay->work, 0, reach * sizeof(float));
        delay->kernels->scatter(delay->work, &masks,
                                &(rb_span){0, frames, 1, in, 0, SIZE_MAX, NULL, NULL});
        return;
    }
    float *plain = delay->padded[0] + RB_DELAY_WIDTH, *shared = delay->padded[1] + RB_DELAY_WIDTH;
    memcpy(plain, in, frames * sizeof(float));
    delay->kernels->multiply(shared, in, delay->shares, frames);
    memset(plain + frames, 0, RB_DELAY_WIDTH * sizeof(float));
    memset(shared + frames, 0, RB_DELAY_WIDTH * sizeof(float));
    delay->kernels->blend_before(delay->work, plain, shared, taps, RB_DELAY_WIDTH, reach);
}

static void gather(rb_moving_delay *delay, const float *taps, const float *oldest, float *out,
                   size_t frames)
{
    if (frames < FEWEST_GATHERED) {
        rb_masks masks = masks_of(delay, taps);
        delay->kernels->gather(
            out, &masks,
            &(rb_span){0, frames, 1, oldest, RB_DELAY_WIDTH - 1, SIZE_MAX, NULL, NULL});
        return;
    }
    delay->kernels->blend_after(delay->work, oldest + RB_DELAY_WIDTH - 1, delay->shares, taps,
                                RB_DELAY_WIDTH, frames);
    delay->kernels->add_scaled(out, delay->work, 1, frames);
}

/* Leaves each frame's delay in steps. */
static void find_delays(rb_moving_delay *delay, const rb_cell_walk *walk, size_t channel)
{
    const rb_arrivals *arrivals = delay->arrivals;
    const rb_cell_run *run = &walk->run;
    double coefficient[RB_CELL_POWERS] = {0};
    for (size_t j = 0; j < walk->cell.count; j++) {
        double steps =
            RB_ARRIVAL_STEPS * arrivals->delay[walk->cell.column[j] * arrivals->channels + channel];
        for (size_t power = 0; power < run->powers; power++)
            coefficient[power] += steps * run->weights[j * run->powers + power];
    }
    delay->kernels->polynomial(delay->delays, delay->times, run->frames, coefficient, run->powers);
    double least = RB_ARRIVAL_STEPS * arrivals->earliest,
           most = RB_ARRIVAL_STEPS * arrivals->latest;
    double swing = 1e-6;
    for (size_t power = 1; power < run->powers; power++)
        swing += fabs(coefficient[power]);
    if (!(coefficient[0] - swing >= least && coefficient[0] + swing <= most))
        for (size_t n = 0; n < run->frames; n++)
            delay->delays[n] = rb_clamp(delay->delays[n], least, most);
}

static void run_route(rb_moving_delay *delay, const rb_cell_run *run, const rb_route *route,
                      const float *in, float *out)
{
    const double *delays = delay->delays;
    for (size_t at = 0, end = 0; at < run->frames; at = end) {
        size_t step = (size_t)delays[at], first = run->first + at;
        /* A delay that rests on a step may be rounded to either side of it. */
        for (double share;
             end < run->frames && fabs((share = delays[end] - (double)step) - 0.5) < 0.501; end++)
            delay->shares[end - at] = (float)share;
        const float *taps = delay->taps + step % RB_ARRIVAL_STEPS * STEP_FLOATS;
        int64_t frame = delay->now + (int64_t)first,
                lag = (int64_t)(step / RB_ARRIVAL_STEPS) - RB_DELAY_CENTRE;
        if (delay->scatters) {
            scatter(delay, taps, in + first, end - at);
            rb_future_add(&delay->ring, route->output, frame + lag, delay->work,
                          end - at + RB_DELAY_WIDTH - 1, delay->kernels);
        } else {
            gather(delay, taps,
                   rb_ring_at(&delay->ring, route->input, frame - lag - (RB_DELAY_WIDTH - 1)),
                   out + first, end - at);
        }
    }
}

static void process_part(rb_moving_delay *delay, const float *const *in, float *const *out,
                         size_t at, size_t frames)
{
    const rb_routing *routing = &delay->routing;
    const rb_route *routes = routing->route, *end = routes + routing->count;
    for (const rb_route *route = routes; !delay->scatters && route < end; route++)
        rb_history_write(&delay->ring, route->input, delay->now, in[route->input] + at, frames);
    for (size_t output = 0; !delay->scatters && output < routing->outputs; output++)
        memset(out[output] + at, 0, frames * sizeof(float));
    for (size_t group = 0; group < routing->groups; group++) {
        rb_cell_walk *walk = &delay->walks[group];
        rb_cell_walk_start(
            walk, delay->now - (int64_t)(delay->scatters ? delay->arrivals->onset : 0), frames);
        for (const rb_cell_run *run; (run = rb_cell_walk_next(walk));) {
            double pace = run->frames > 1 ? 2 / (double)(run->frames - 1) : 0;
            for (int n = 0; n < (int)run->frames; n++)
                delay->times[n] = pace * n - 1;
            for (const rb_route *route = routes; route < end; route++) {
                if (rb_group_of(routing, route) != group)
                    continue;
                find_delays(delay, walk, route->channel);
                run_route(delay, run, route, in[route->input] + at, out[route->output] + at);
            }
        }
    }
    for (size_t output = 0; delay->scatters && output < routing->outputs; output++)
        rb_future_take(&delay->ring, output, delay->now, out[output] + at, frames);
    delay->now += (int64_t)frames;
}

void rb_moving_delay_process(rb_moving_delay *delay, const float *const *in, float *const *out,
                             size_t frames)
{
    for (size_t at = 0; at < frames; at += MOST_FRAMES)
        process_part(delay, in, out, at, rb_min(frames - at, MOST_FRAMES));
}
