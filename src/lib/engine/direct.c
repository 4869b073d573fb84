/* The direct path: the definition, a frame at a time. */
#include "base/numbers.h"
#include "engine/level.h"

#include <string.h>

#define STEP_FRAMES 16
#define LONG_SUM 512 /* frames that may be scattered before rounding piles up */
#define FEW_TAPS 64  /* that are quicker taken one by one through a still block */

/* One route's part of a level's taps. */
typedef struct job {
    rb_level *level;
    const rb_route *route;
    rb_masks masks;
    int32_t still_column[4];
    float still_weight[4];
    size_t earliest, latest; /* lags at which its rows start */
} job;

static void describe_masks(job *j, const rb_bank *bank, const rb_plan *plan)
{
    rb_extent extent = j->level->extent;
    rb_blend still = rb_bank_blend(bank, plan->still ? plan->coordinate : 0);
    /* The zeros that pad a row save a loop over odd taps. */
    bool to_the_end = extent.first_tap + extent.taps == bank->taps;
    j->masks = (rb_masks){.values = rb_bank_row(bank, 0, j->route->mask) + extent.first_tap,
                          .stride = bank->channels * bank->stride,
                          .length = to_the_end ? bank->stride - extent.first_tap : extent.taps,
                          .starts = bank->starts,
                          .rows = plan->still ? still.count : plan->blends.rows,
                          .pace = !plan->still};
    for (size_t i = 0; i < RB_COUNT(still.column); i++) {
        j->still_column[i] = (int32_t)still.column[i];
        j->still_weight[i] = (float)still.weight[i];
        j->masks.column[i] = plan->still ? &j->still_column[i] : plan->blends.column[i];
        j->masks.weight[i] = plan->still ? &j->still_weight[i] : plan->blends.weight[i];
    }
}

static void find_lags(job *j)
{
    const rb_masks *masks = &j->masks;
    size_t earliest = SIZE_MAX, latest = 0, frames = masks->pace ? j->level->filled : 1;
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
    const rb_level *level = j->level;
    const rb_wiring *wiring = level->wiring;
    for (size_t i = 0; i < j->masks.rows; i++) {
        size_t column = (size_t)*j->masks.column[i], start = rb_bank_start(bank, column);
        const float *row = rb_bank_row(bank, column, j->route->mask);
        for (size_t k = 0; k < bank->width; k++) {
            size_t back = wiring->gathers ? start + k : 0;
            const float *input =
                rb_ring_at(&wiring->history, j->route->input, level->first - (int64_t)back);
            wiring->kernels->add_scaled(level->direct + start + k - back, input,
                                        *j->masks.weight[i] * row[k], level->filled);
        }
    }
}

static void hand_over(const job *j)
{
    rb_level *level = j->level;
    if (!rb_level_step(level))
        return;
    size_t spread = level->wiring->gathers ? 0 : j->latest - j->earliest + j->masks.length - 1;
    rb_level_emit(level, j->route, j->earliest, level->direct + j->earliest,
                  level->filled + spread);
    memset(level->direct + j->earliest, 0, (level->filled + spread) * sizeof(float));
}

static rb_span span_of(const job *j, size_t first, size_t end, size_t step)
{
    const rb_ring *history = &j->level->wiring->history;
    return (rb_span){first,
                     end,
                     step,
                     rb_ring_at(history, j->route->input, 0),
                     (size_t)j->level->first,
                     history->capacity - 1};
}

static void gather_frames(const job *j)
{
    rb_level *level = j->level;
    size_t first = level->from > level->first ? (size_t)(level->from - level->first) : 0;
    for (; first < level->filled; first += STEP_FRAMES) {
        rb_span span = span_of(j, first, rb_min(first + STEP_FRAMES, level->filled), 1);
        if (rb_level_step(level))
            level->wiring->kernels->gather(level->direct, &j->masks, &span);
    }
}

static void scatter_frames(const job *j)
{
    rb_level *level = j->level;
    /* A frame would wait for the stores of the one before, unless they are whole vectors apart. */
    size_t apart = rb_round_up(rb_divide_up(level->filled, STEP_FRAMES), STEP_FRAMES);
    for (size_t first = 0; first < apart; first++) {
        if (j->masks.length > LONG_SUM && first % (LONG_SUM / STEP_FRAMES) == 0 && first > 0)
            hand_over(j);
        rb_span span = span_of(j, first, level->filled, apart);
        if (rb_level_step(level))
            level->wiring->kernels->scatter(level->direct, &j->masks, &span);
    }
}

void rb_direct_run(rb_level *level, const rb_route *route)
{
    const rb_bank *bank = level->wiring->filter->bank;
    const rb_plan *plan = &level->plans[route->lane];
    job j = {.level = level, .route = route};
    describe_masks(&j, bank, plan);
    if (bank->starts && !level->wiring->gathers)
        find_lags(&j);
    if (plan->still && bank->width * j.masks.rows <= FEW_TAPS && level->extent.taps == bank->taps) {
        if (rb_level_step(level))
            run_tap_by_tap(&j, bank);
    } else if (level->wiring->gathers) {
        gather_frames(&j);
    } else {
        scatter_frames(&j);
    }
    hand_over(&j);
}
