/* Within a cell the delay is a polynomial in time, since the weights are. Its taps are interpolated
 * between rows made for small steps of a sample, and the frames are taken a step at a time.
 *
 * A conv chooses the delay as sound goes in, which was a little before it leaves the bank. */
#include "engine/run/moving_delay.h"

#include "mask/designed/delay.h"

#include <string.h>

#define MOST_FRAMES 1024 /* at a time, so that the work stays in the nearest cache */

void rb_moving_delay_init(rb_moving_delay *delay, const rb_arrivals *arrivals, rowband_form form,
                          const rb_routing *routing, const rb_trajectory *trajectories, size_t axes,
                          const rb_settings *settings, rb_pool *pool)
{
    size_t frames = rb_min(settings->block, MOST_FRAMES);
    *delay = (rb_moving_delay){
        .arrivals = arrivals,
        .kernels = settings->kernels,
        .scatters = form == ROWBAND_CONV,
        .routing = *routing,
        .walks = rb_pool_take(pool, routing->groups, sizeof(rb_cell_walk)),
        .taps = rb_pool_take(pool, RB_ARRIVAL_STEPS + 1, RB_DELAY_WIDTH * sizeof(float)),
        .times = rb_pool_take(pool, frames, sizeof(double)),
        .delays = rb_pool_take(pool, frames, sizeof(double)),
        .shares = {rb_pool_take(pool, frames, sizeof(float)),
                   rb_pool_take(pool, frames, sizeof(float))},
        .work = rb_pool_take(pool, frames + RB_DELAY_WIDTH, sizeof(float))};
    size_t reach = (size_t)arrivals->latest + RB_DELAY_WIDTH + frames;
    if (delay->scatters)
        rb_future_init(&delay->ring, routing->outputs, reach, pool);
    else
        rb_history_init(&delay->ring, routing->inputs, reach, frames + RB_DELAY_WIDTH, pool);
    for (size_t step = 0; !pool->failed && step <= RB_ARRIVAL_STEPS; step++)
        rb_delay_taps((double)step / RB_ARRIVAL_STEPS, 1, delay->taps + step * RB_DELAY_WIDTH);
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

/* Frames of one route that lie between the same two rows. */
typedef struct stretch {
    const rb_route *route;
    size_t first, frames; /* among those in hand */
    size_t step;          /* the earlier row's delay, in steps */
} stretch;

static void apply(rb_moving_delay *delay, stretch part, const float *in, float *out)
{
    const int32_t rows[2] = {(int32_t)(part.step % RB_ARRIVAL_STEPS),
                             (int32_t)(part.step % RB_ARRIVAL_STEPS) + 1};
    const rb_masks masks = {.values = delay->taps,
                            .stride = RB_DELAY_WIDTH,
                            .length = RB_DELAY_WIDTH,
                            .rows = 2,
                            .weight_pace = 1,
                            .column = {rows, rows + 1},
                            .weight = {delay->shares[0], delay->shares[1]}};
    int64_t first = delay->now + (int64_t)part.first;
    int64_t lag = (int64_t)(part.step / RB_ARRIVAL_STEPS) - RB_DELAY_CENTRE;
    rb_span span = {.end = part.frames, .step = 1, .ring = in + part.first, .wrap = SIZE_MAX};
    if (delay->scatters) {
        size_t reach = part.frames + RB_DELAY_WIDTH - 1;
        memset(delay->work, 0, reach * sizeof(float));
        for (span.step = 16; span.first < rb_min(16, part.frames); span.first++)
            delay->kernels->scatter(delay->work, &masks, &span);
        rb_future_add(&delay->ring, part.route->output, first + lag, delay->work, reach,
                      delay->kernels);
    } else {
        span.ring = rb_ring_at(&delay->ring, part.route->input, first - lag - (RB_DELAY_WIDTH - 1));
        span.offset = RB_DELAY_WIDTH - 1;
        delay->kernels->gather(out + part.first, &masks, &span);
    }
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
}

static void run_route(rb_moving_delay *delay, const rb_cell_run *run, const rb_route *route,
                      const float *in, float *out)
{
    const double least = RB_ARRIVAL_STEPS * delay->arrivals->earliest;
    const double most = RB_ARRIVAL_STEPS * delay->arrivals->latest;
    for (size_t at = 0, count; at < run->frames; at += count) {
        const double *delays = delay->delays + at;
        size_t step = (size_t)rb_clamp(delays[0], least, most);
        for (count = 0; at + count < run->frames; count++) {
            double share = rb_clamp(delays[count], least, most) - (double)step;
            if (share < 0 || share > 1)
                break;
            delay->shares[0][count] = (float)(1 - share);
            delay->shares[1][count] = (float)share;
        }
        apply(delay, (stretch){route, run->first + at, count, step}, in, out);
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
