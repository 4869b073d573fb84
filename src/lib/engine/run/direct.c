#include "engine/run/direct.h"

#include "engine/run/output.h"

#include <string.h>

#define STEP_FRAMES 16
#define LONG_SUM 512 /* frames that may be scattered before rounding piles up */
#define FEW_TAPS 64  /* that are quicker taken one by one through a still block */

/* One route's part of a section's taps. */
typedef struct job {
    rb_section_state *state;
    const rb_route *route;
    rb_masks masks;
    int32_t still_column[4];
    float still_weight[4];
    size_t earliest, latest; /* lags at which its rows start */
} job;

static void describe_masks(job *j, const rb_bank *bank, const rb_plan *plan)
{
    rb_tap_range range = j->state->range;
    rb_column_weights still = rb_bank_weights(bank, plan->still ? plan->coordinate : 0);
    /* The zeros that pad a row save a loop over odd taps. */
    bool to_the_end = range.first_tap + range.taps == bank->taps;
    j->masks = (rb_masks){.values = rb_bank_row(bank, 0, j->route->channel) + range.first_tap,
                          .stride = bank->channels * bank->stride,
                          .length = to_the_end ? bank->stride - range.first_tap : range.taps,
                          .starts = bank->starts,
                          .rows = plan->still ? still.count : plan->terms.frame_weights.rows,
                          .pace = !plan->still};
    for (size_t i = 0; i < RB_COUNT(still.column); i++) {
        j->still_column[i] = (int32_t)still.column[i];
        j->still_weight[i] = (float)still.weight[i];
        j->masks.column[i] =
            plan->still ? &j->still_column[i] : plan->terms.frame_weights.column[i];
        j->masks.weight[i] =
            plan->still ? &j->still_weight[i] : plan->terms.frame_weights.weight[i];
    }
}

static void find_lags(job *j)
{
    const rb_masks *masks = &j->masks;
    size_t earliest = SIZE_MAX, latest = 0, frames = masks->pace ? j->state->filled : 1;
    for (size_t i = 0; i < masks->rows; i++)
        for (size_t n = 0; n < frames; n++) {
            earliest = rb_min(earliest, masks->starts[masks->column[i][n]]);
            latest = rb_max(latest, masks->starts[masks->column[i][n]]);
        }
    j->earliest = earliest;
    j->latest = latest;
}

static void run_tap_by_tap(const job *j, const rb_bank *bank)
{
    const rb_section_state *state = j->state;
    const rb_signals *signals = state->signals;
    for (size_t i = 0; i < j->masks.rows; i++) {
        size_t column = (size_t)*j->masks.column[i], start = rb_bank_start(bank, column);
        const float *row = rb_bank_row(bank, column, j->route->channel);
        for (size_t k = 0; k < bank->width; k++) {
            size_t back = signals->overlap_save ? start + k : 0;
            const float *input =
                rb_ring_at(&signals->input, j->route->input, state->first - (int64_t)back);
            signals->kernels->add_scaled(state->direct + start + k - back, input,
                                         *j->masks.weight[i] * row[k], state->filled);
        }
    }
}

static void hand_over(const job *j)
{
    rb_section_state *state = j->state;
    if (!rb_step_is_due(state))
        return;
    size_t spread =
        state->signals->overlap_save ? 0 : j->latest - j->earliest + j->masks.length - 1;
    rb_emit(state, j->route, j->earliest, state->direct + j->earliest, state->filled + spread);
    memset(state->direct + j->earliest, 0, (state->filled + spread) * sizeof(float));
}

static rb_span span_of(const job *j, size_t first, size_t end, size_t step)
{
    const rb_ring *history = &j->state->signals->input;
    return (rb_span){first,
                     end,
                     step,
                     rb_ring_at(history, j->route->input, 0),
                     (size_t)j->state->first,
                     history->capacity - 1};
}

static void gather_frames(const job *j)
{
    rb_section_state *state = j->state;
    size_t first = state->from > state->first ? (size_t)(state->from - state->first) : 0;
    for (; first < state->filled; first += STEP_FRAMES) {
        rb_span span = span_of(j, first, rb_min(first + STEP_FRAMES, state->filled), 1);
        if (rb_step_is_due(state))
            state->signals->kernels->gather(state->direct, &j->masks, &span);
    }
}

static void scatter_frames(const job *j)
{
    rb_section_state *state = j->state;
    /* A frame would wait for the stores of the one before, unless they are whole vectors apart. */
    size_t apart = rb_round_up(rb_divide_up(state->filled, STEP_FRAMES), STEP_FRAMES);
    for (size_t first = 0; first < apart; first++) {
        if (j->masks.length > LONG_SUM && first % (LONG_SUM / STEP_FRAMES) == 0 && first > 0)
            hand_over(j);
        rb_span span = span_of(j, first, state->filled, apart);
        if (rb_step_is_due(state))
            state->signals->kernels->scatter(state->direct, &j->masks, &span);
    }
}

void rb_direct_run(rb_section_state *state, const rb_route *route)
{
    const rb_bank *bank = state->signals->prepared->bank;
    const rb_plan *plan = rb_route_plan(state, route);
    job j = {.state = state, .route = route};
    describe_masks(&j, bank, plan);
    if (bank->starts && !state->signals->overlap_save)
        find_lags(&j);
    if (plan->still && bank->width * j.masks.rows <= FEW_TAPS && state->range.taps == bank->taps) {
        if (rb_step_is_due(state))
            run_tap_by_tap(&j, bank);
    } else if (state->signals->overlap_save) {
        gather_frames(&j);
    } else {
        scatter_frames(&j);
    }
    hand_over(&j);
}
