/* The direct path: the definition, for the runs of frames that a plan leaves to it. A comb gathers
 * each frame of output from the input before it. A conv scatters each frame of input over the
 * output after it. */
#include "engine/run/direct.h"

#include "engine/run/output.h"

#include <string.h>

#define KERNEL_ROWS 4
#define STEP_TAPS 131072 /* times frames, in a step */
#define LONG_SUM 512     /* frames that may be scattered before rounding piles up */
#define FEW_TAPS 64      /* that are quicker taken one by one through a still block */
#define APART 16         /* frames that are whole vectors apart */

/* A section's part of the taps of one route, or of two that have the same mask. Frames count from
 * the plan's first. */
typedef struct job {
    rb_section_state *state;
    const rb_route *route;
    const rb_plan *plan;
    const rb_bank *bank;
    size_t rows;
    size_t routes;
    rb_direct_sum *sum[RB_MOST_SOUNDS];
} job;

static size_t column_at(const job *j, size_t row, size_t frame)
{
    return j->plan->still ? j->plan->rest->column[row]
                          : (size_t)j->plan->terms.frame_weights->column[row][frame];
}

/* The taps of a column that lie in the section. The zeros that pad it save a loop over odd taps. */
static rb_frame_run taps_of(const job *j, size_t column)
{
    rb_tap_range range = j->state->range;
    size_t start = rb_bank_start(j->bank, column), end = start + rb_bank_stride(j->bank, column);
    if (range.first_tap + range.taps < j->bank->taps)
        end = rb_min(end, range.first_tap + range.taps);
    start = rb_max(start, range.first_tap);
    return (rb_frame_run){(uint32_t)start, (uint32_t)rb_max(start, end)};
}

static void call_kernel(const job *j, const rb_masks *masks, rb_frame_run frames)
{
    const rb_section_state *state = j->state;
    const rb_signals *signals = state->signals;
    size_t from = j->plan->from;
    float *out = j->sum[0]->sound + from;
    bool two = j->routes > 1;
    rb_span span = {.first = frames.first,
                    .end = frames.end,
                    .step = 1,
                    .ring = rb_ring_at(&signals->input, j->route->input, 0),
                    .offset = (size_t)state->first + from,
                    .wrap = signals->input.capacity - 1,
                    .second_ring = two ? rb_ring_at(&signals->input, j->route[1].input, 0) : NULL,
                    .second_out = two ? j->sum[1]->sound + from : NULL};
    if (signals->overlap_save) {
        signals->kernels->gather(out, masks, &span);
        return;
    }
    /* A frame would wait for the stores of the one before, unless they are whole vectors apart. */
    span.step = frames.end - frames.first > APART ? APART : 1;
    for (size_t i = 0; i < span.step; i++, span.first++)
        signals->kernels->scatter(out, masks, &span);
}

/* Some rows over some of their taps, in pieces that stay in the nearest cache. With `fixed` columns
 * the kernel is given their places; otherwise it looks each frame's up. */
static void apply_rows(const job *j, size_t first_row, size_t rows, rb_frame_run frames,
                       rb_frame_run taps, bool fixed)
{
    const rb_bank *bank = j->bank;
    const rb_plan *plan = j->plan;
    int32_t places[KERNEL_ROWS];
    float weights[KERNEL_ROWS];
    rb_masks masks; /* to clear it would take as long as a short mask does */
    masks.stride = fixed ? 1 : bank->channels * bank->stride;
    masks.starts = fixed ? NULL : bank->starts;
    masks.rows = rows;
    masks.column_pace = !fixed;
    masks.weight_pace = !plan->still;
    for (size_t i = 0, row = first_row; i < rows; i++, row++) {
        size_t column = column_at(j, row, frames.first);
        places[i] = (int32_t)(rb_bank_row(bank, column, j->route->channel) - bank->values +
                              (ptrdiff_t)(taps.first - rb_bank_start(bank, column)));
        weights[i] = plan->still ? (float)plan->rest->weight[row] : 0;
        masks.column[i] = fixed ? &places[i] : plan->terms.frame_weights->column[row];
        masks.weight[i] = plan->still ? &weights[i] : plan->terms.frame_weights->weight[row];
    }
    masks.values = fixed ? bank->values : rb_bank_row(bank, 0, j->route->channel) + taps.first;
    for (size_t tap = taps.first; tap < taps.end; tap += masks.length) {
        masks.length = taps.end - tap > RB_DIRECT_PIECE ? 2 * RB_DIRECT_PIECE / 3 : taps.end - tap;
        masks.lag = tap - j->state->range.first_tap;
        call_kernel(j, &masks, frames);
        masks.values += masks.length;
    }
}

/* Columns that differ in length or start go together where they overlap, and else one by one. */
static void apply_fixed_rows(const job *j, size_t first_row, size_t rows, rb_frame_run frames)
{
    rb_frame_run own[KERNEL_ROWS], common = {0, UINT32_MAX};
    for (size_t i = 0; i < rows; i++) {
        own[i] = taps_of(j, column_at(j, first_row + i, frames.first));
        common.first = own[i].first > common.first ? own[i].first : common.first;
        common.end = own[i].end < common.end ? own[i].end : common.end;
    }
    if (common.first < common.end)
        apply_rows(j, first_row, rows, frames, common, true);
    for (size_t i = 0; i < rows; i++) {
        if (common.first >= common.end) {
            apply_rows(j, first_row + i, 1, frames, own[i], true);
            continue;
        }
        if (own[i].first < common.first)
            apply_rows(j, first_row + i, 1, frames, (rb_frame_run){own[i].first, common.first},
                       true);
        if (common.end < own[i].end)
            apply_rows(j, first_row + i, 1, frames, (rb_frame_run){common.end, own[i].end}, true);
    }
}

/* Adds to an output the frames of its sum that come before `end`. */
static void hand_over(rb_section_state *state, rb_direct_sum *sum, size_t output, size_t end)
{
    end = rb_min(end, sum->high);
    if (sum->low < end && rb_step_is_due(state, 1)) {
        rb_emit(state, output, sum->sound, sum->low, end);
        memset(sum->sound + sum->low, 0, (end - sum->low) * sizeof(float));
    }
    if (end < sum->high)
        sum->low = rb_max(sum->low, end);
    else
        *sum = (rb_direct_sum){sum->sound, SIZE_MAX, 0, 0};
}

/* The taps that any of these frames has. */
static rb_frame_run find_reach(const job *j, rb_frame_run frames, bool fixed)
{
    if (!j->bank->starts && !j->bank->stored)
        return taps_of(j, 0);
    rb_frame_run all = {UINT32_MAX, 0};
    for (size_t row = 0; row < j->rows; row++)
        for (size_t n = frames.first; n < (fixed ? frames.first + 1 : frames.end); n++) {
            if (n > frames.first && column_at(j, row, n) == column_at(j, row, n - 1))
                continue;
            rb_frame_run taps = taps_of(j, column_at(j, row, n));
            if (taps.first == taps.end)
                continue;
            all.first = taps.first < all.first ? taps.first : all.first;
            all.end = taps.end > all.end ? taps.end : all.end;
        }
    return all.end ? all : (rb_frame_run){0, 0};
}

static void note_written(job *j, rb_frame_run frames, rb_frame_run reach)
{
    size_t first_tap = j->state->range.first_tap, from = j->plan->from;
    bool scatters = !j->state->signals->overlap_save;
    size_t low = from + frames.first + (scatters ? reach.first - first_tap : 0);
    size_t high = from + frames.end + (scatters ? reach.end - first_tap - 1 : 0);
    for (size_t i = 0; i < j->routes; i++) {
        rb_direct_sum *sum = j->sum[i];
        *sum = (rb_direct_sum){sum->sound, rb_min(sum->low, low), rb_max(sum->high, high),
                               sum->summed + frames.end - frames.first};
    }
}

static void run_frames(job *j, rb_frame_run frames, bool fixed)
{
    rb_section_state *state = j->state;
    /* A narrow bank's rows each bring their own lag. */
    bool narrow = !fixed && j->bank->starts;
    rb_frame_run taps = {0, (uint32_t)j->bank->stride}, reach = taps;
    if (!narrow || !state->signals->overlap_save)
        reach = find_reach(j, frames, fixed);
    taps = narrow ? taps : reach;
    size_t length = taps.end - taps.first, each = LONG_SUM;
    if (length * LONG_SUM > STEP_TAPS && frames.end - frames.first > 4)
        each = rb_max(STEP_TAPS / length, state->range.first_tap ? 4 : LONG_SUM / 8);
    for (uint32_t first = frames.first, end; length > 0 && first < frames.end; first = end) {
        end = (uint32_t)rb_min(first + each, frames.end);
        rb_frame_run part = {first, end};
        size_t work = 1;
        if (state->range.first_tap > 0)
            work += (end - first) * length * (j->rows + j->routes) / (8 * state->range.block);
        bool due = rb_step_is_due(state, work);
        for (size_t row = 0; due && row < j->rows; row += KERNEL_ROWS) {
            if (fixed)
                apply_fixed_rows(j, row, rb_min(KERNEL_ROWS, j->rows - row), part);
            else
                apply_rows(j, row, rb_min(KERNEL_ROWS, j->rows - row), part, taps, false);
        }
        note_written(j, part, reach);
        for (size_t i = 0; i < j->routes; i++)
            if (j->sum[i]->summed >= LONG_SUM && length > LONG_SUM)
                hand_over(state, j->sum[i], j->route[i].output, SIZE_MAX);
    }
}

/* A ragged bank's frames go a set of columns at a time. Returns the run that they end in. */
static size_t run_ragged(job *j, rb_frame_run frames, size_t run)
{
    const uint32_t *ends = j->plan->terms.frame_weights->run_end;
    for (uint32_t first = frames.first, end; first < frames.end; first = end) {
        while (ends[run] <= first)
            run++;
        end = ends[run] < frames.end ? ends[run] : frames.end;
        run_frames(j, (rb_frame_run){first, end}, true);
    }
    return run;
}

static void run_tap_by_tap(const job *j, size_t route, rb_frame_run frames)
{
    const rb_section_state *state = j->state;
    const rb_signals *signals = state->signals;
    size_t from = j->plan->from + frames.first;
    for (size_t i = 0; i < j->rows; i++) {
        size_t column = column_at(j, i, 0), start = rb_bank_start(j->bank, column);
        const float *row = rb_bank_row(j->bank, column, j->route->channel);
        for (size_t k = 0; k < rb_bank_length(j->bank, column); k++) {
            size_t back = signals->overlap_save ? start + k : 0;
            const float *input = rb_ring_at(&signals->input, j->route[route].input,
                                            state->first + (int64_t)from - (int64_t)back);
            signals->kernels->add_scaled(j->sum[route]->sound + from + start + k - back, input,
                                         (float)j->plan->rest->weight[i] * row[k],
                                         frames.end - frames.first);
        }
    }
}

static void run_few_taps(job *j, rb_frame_run frames)
{
    for (size_t route = 0; route < j->routes; route++)
        run_tap_by_tap(j, route, frames);
    note_written(j, frames, find_reach(j, frames, true));
}

static void run_routes(rb_section_state *state, const rb_route *route, size_t count)
{
    const rb_plan *plan = rb_route_plan(state, route);
    const rb_bank *bank = state->signals->prepared->bank;
    job j = {.state = state, .route = route, .plan = plan, .bank = bank, .routes = count};
    for (size_t i = 0; i < count; i++)
        j.sum[i] = &state->direct[state->holds ? route[i].output : i];
    j.rows = plan->still ? plan->rest->count : plan->terms.frame_weights->rows;
    for (size_t i = 0, run = 0; i < plan->terms.direct_runs; i++) {
        rb_frame_run frames = plan->terms.direct[i];
        frames.first = (uint32_t)rb_max(frames.first, state->from - plan->from);
        frames.end = (uint32_t)rb_min(frames.end, state->to - plan->from);
        if (frames.first >= frames.end)
            continue;
        if (plan->still && bank->width * j.rows <= FEW_TAPS && state->range.taps == bank->taps &&
            frames.end - frames.first >= APART)
            run_few_taps(&j, frames);
        else if (bank->stored && !plan->still)
            run = run_ragged(&j, frames, run);
        else
            run_frames(&j, frames, plan->still);
    }
    for (size_t i = 0; !state->holds && i < count; i++)
        hand_over(state, j.sum[i], route[i].output, SIZE_MAX);
}

/* Then the columns are read and mixed once for both, as when one filter serves stereo sound. */
static bool have_one_mask(const rb_routing *routing, const rb_route *a, const rb_route *b)
{
    return a->channel == b->channel && rb_group_of(routing, a) == rb_group_of(routing, b);
}

void rb_direct_run(rb_section_state *state)
{
    const rb_routing *routing = &state->signals->routing;
    for (size_t i = 0, count; !state->by_column && i < routing->count; i += count) {
        const rb_route *route = &routing->route[i];
        count = i + 1 < routing->count && have_one_mask(routing, route, route + 1) ? 2 : 1;
        if (rb_route_plan(state, route)->terms.direct_runs)
            run_routes(state, route, count);
    }
    size_t due = state->to < state->range.block ? state->to : SIZE_MAX;
    for (size_t output = 0; state->holds && output < routing->outputs; output++)
        if (state->direct[output].high)
            hand_over(state, &state->direct[output], output, due);
}
