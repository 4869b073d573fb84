/* The direct path: the definition, a frame at a time. */
#include "base/numbers.h"
#include "engine/level.h"

#include <string.h>

#define STEP_FRAMES 16
#define LONG_SUM 512
#define SHORT_ROW 16 /* taps that are quicker taken one by one through a still block */

/* One route's part of a level's taps. */
typedef struct job {
    const rb_level *level;
    const rb_route *route;
    const rb_bank *bank;
    const rb_plan *plan;
    rb_blend still;
    size_t length;
    size_t earliest, latest; /* of the windows that were scattered */
} job;

static void apply(job *j, const rb_taps *taps, size_t start, size_t n)
{
    const rb_level *level = j->level;
    const rb_wiring *wiring = level->wiring;
    int64_t frame = level->first + (int64_t)n;
    if (wiring->gathers) {
        size_t back = taps->length - 1;
        const float *oldest =
            rb_ring_at(&wiring->history, j->route->input, frame - (int64_t)(start + back));
        level->direct[n] += wiring->kernels->gather(taps, oldest + back);
    } else {
        float sample = *rb_ring_at(&wiring->history, j->route->input, frame);
        wiring->kernels->scatter(taps, sample, level->direct + n + start);
        j->earliest = rb_min(j->earliest, start);
        j->latest = rb_max(j->latest, start);
    }
}

static void run_frame(job *j, size_t n)
{
    const rb_blends *blends = &j->plan->blends;
    bool still = j->plan->still, together = true;
    rb_taps taps = {.rows = still ? j->still.count : blends->rows, .length = j->length};
    size_t starts[4] = {0};
    for (size_t i = 0; i < taps.rows; i++) {
        size_t column = still ? j->still.column[i] : (size_t)blends->column[i][n];
        taps.weight[i] = still ? (float)j->still.weight[i] : blends->weight[i][n];
        taps.row[i] = rb_bank_row(j->bank, column, j->route->mask) + j->level->extent.first_tap;
        starts[i] = rb_bank_start(j->bank, column);
        together &= starts[i] == starts[0];
    }
    if (together)
        apply(j, &taps, starts[0], n);
    for (size_t i = 0; i < taps.rows && !together; i++)
        apply(j, &(rb_taps){1, j->length, {taps.row[i]}, {taps.weight[i]}}, starts[i], n);
}

static void run_tap_by_tap(job *j)
{
    const rb_level *level = j->level;
    const rb_wiring *wiring = level->wiring;
    for (size_t i = 0; i < rb_min(j->still.count, RB_COUNT(j->still.column)); i++) {
        const float *row = rb_bank_row(j->bank, j->still.column[i], j->route->mask);
        size_t start = rb_bank_start(j->bank, j->still.column[i]);
        for (size_t k = 0; k < j->bank->width; k++) {
            size_t back = wiring->gathers ? start + k : 0;
            const float *input =
                rb_ring_at(&wiring->history, j->route->input, level->first - (int64_t)back);
            wiring->kernels->add_scaled(level->direct + start + k - back, input,
                                        (float)j->still.weight[i] * row[k], level->filled);
        }
        j->earliest = rb_min(j->earliest, start);
        j->latest = rb_max(j->latest, start);
    }
}

static void hand_over(rb_level *level, const job *j)
{
    if (!rb_level_step(level))
        return;
    size_t first = level->wiring->gathers ? 0 : j->earliest;
    size_t count = level->filled + (level->wiring->gathers ? 0 : j->latest - first + j->length - 1);
    rb_level_emit(level, j->route, first, level->direct + first, count);
    memset(level->direct + first, 0, count * sizeof(float));
}

static void run_frames(rb_level *level, job *j)
{
    size_t first = 0, end = level->filled;
    if (level->wiring->gathers && level->from > level->first)
        first = (size_t)(level->from - level->first);
    /* A scatter would wait for the stores of the frame before, unless whole vectors apart. */
    size_t steps = rb_round_up(rb_divide_up(end - first, STEP_FRAMES), STEP_FRAMES);
    size_t apart = level->wiring->gathers ? 1 : steps;
    for (size_t step = 0; step < steps; step++) {
        size_t n = first + step * (level->wiring->gathers ? STEP_FRAMES : 1);
        /* Rounding would pile up in sums of very many frames. */
        if (!level->wiring->gathers && j->length > LONG_SUM &&
            step % (LONG_SUM / STEP_FRAMES) == 0 && step > 0)
            hand_over(level, j);
        if (!rb_level_step(level))
            continue;
        for (size_t done = 0; done < STEP_FRAMES && n < end; done++, n += apart)
            run_frame(j, n);
    }
}

void rb_direct_run(rb_level *level, const rb_route *route)
{
    const rb_bank *bank = level->wiring->filter->bank;
    rb_extent extent = level->extent;
    job j = {.level = level, .route = route, .bank = bank, .plan = &level->plans[route->lane]};
    /* The zeros that pad a row save a loop over odd taps. */
    bool to_the_end = extent.first_tap + extent.taps == bank->taps;
    j.length = to_the_end ? bank->stride - extent.first_tap : extent.taps;
    j.earliest = bank->starts ? bank->taps : 0;
    j.still = rb_bank_blend(bank, j.plan->still ? j.plan->coordinate : 0);
    bool few_taps = j.plan->still && bank->width * j.still.count <= 4 * SHORT_ROW;
    if (!few_taps || extent.taps < bank->taps)
        run_frames(level, &j);
    else if (rb_level_step(level))
        run_tap_by_tap(&j);
    hand_over(level, &j);
}
