#include "engine/run/column_sums.h"

#include "base/numbers.h"
#include "engine/run/delay_line.h"
#include "engine/run/spectra.h"

#define BLOCKS ((size_t)4) /* that are summed at once */
#define FEWEST_PARTITIONS 48
#define MOST_ROWS 8

/* One column's, for one route. */
struct rb_column_sums {
    int32_t column;
    int64_t used, end; /* the last block that wanted them, and the first that they do not have */
    size_t blocks;     /* that were last made */
    float *spectra;    /* block i's is at i % BLOCKS */
};

/* Enough for a block that passes into the next cell. Any more, and they would be left unused. */
static size_t columns_a_route(const rb_section_state *state)
{
    return state->signals->prepared->load.rows + 1;
}

rb_column_sums *rb_column_sums_new(const rb_section_state *state, rb_pool *pool)
{
    const rb_workload *load = &state->signals->prepared->load;
    const rb_partitions *partitions = &state->section->partitions;
    if (!state->signals->overlap_save || !load->space || load->rows > MOST_ROWS ||
        load->bank->stored || state->section->kept || state->range.first_tap > 0 ||
        partitions->count < FEWEST_PARTITIONS)
        return NULL;
    size_t count = state->signals->routing.count * columns_a_route(state);
    size_t size = BLOCKS * rb_spectrum_size(partitions);
    rb_column_sums *sums = rb_pool_take(pool, count, sizeof *sums);
    float *spectra = rb_pool_take(pool, count, size * sizeof(float));
    for (size_t i = 0; spectra && i < count; i++)
        sums[i].spectra = spectra + i * size;
    return sums;
}

void rb_column_sums_reset(rb_section_state *state)
{
    size_t count = state->signals->routing.count * columns_a_route(state);
    for (size_t i = 0; state->column_sums && i < count; i++)
        state->column_sums[i] = (rb_column_sums){-1, -1, 0, 0, state->column_sums[i].spectra};
}

/* The column's own, or else those that were wanted longest ago. */
static rb_column_sums *find(const rb_section_state *state, size_t route, int32_t column)
{
    rb_column_sums *own = state->column_sums + route * columns_a_route(state), *oldest = own;
    for (rb_column_sums *sums = own; sums < own + columns_a_route(state); sums++) {
        if (sums->column == column)
            return sums;
        oldest = sums->used < oldest->used ? sums : oldest;
    }
    oldest->column = column;
    oldest->end = 0;
    oldest->blocks = 0;
    return oldest;
}

static float *sum_for(const rb_section_state *state, const rb_column_sums *sums, size_t ahead)
{
    return sums->spectra +
           ((size_t)state->index + ahead) % BLOCKS * rb_spectrum_size(&state->section->partitions);
}

static void make(const rb_section_state *state, const rb_column_sums *sums, size_t input,
                 const float *spectra)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions);
    for (size_t first = BLOCKS; first < partitions->count; first += RB_BATCH) {
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        const float *inputs[BLOCKS + RB_BATCH], *masks[RB_BATCH];
        for (size_t i = 0; i < BLOCKS + count; i++)
            inputs[i] = rb_delay_line_at(state, input, first - BLOCKS + i);
        for (size_t i = 0; i < count; i++)
            masks[i] = spectra + (first + i) * size;
        const float *next = spectra + (first + count) * size;
        size_t share = rb_min(RB_BATCH, partitions->count - first - count) * size / sums->blocks;
        for (size_t ahead = 0; ahead < sums->blocks; ahead++) {
            for (size_t at = 0; at < share; at += RB_ALIGNMENT / sizeof(float))
                __builtin_prefetch(next + ahead * share + at, 0, 2);
            float *sum = sum_for(state, sums, ahead);
            partitions->transform.kernels->sum_products(
                sum, first > BLOCKS ? sum : NULL, inputs + BLOCKS - ahead, masks, count, size / 2);
        }
    }
}

const float *rb_column_sum(rb_section_state *state, const rb_route *route, size_t term,
                           size_t *partitions)
{
    const rb_group *group = rb_route_group(state, route);
    const rb_plan *plan = &group->planner.plan;
    if (!state->column_sums || plan->still || plan->terms.count > columns_a_route(state))
        return NULL;
    size_t index = (size_t)(route - state->signals->routing.route);
    rb_column_sums *sums = find(state, index, plan->terms.columns[term]);
    sums->used = state->index;
    if (state->index >= sums->end) {
        size_t turn = index + (size_t)sums->column + (size_t)state->index;
        /* They grow by doubling, or a motion would start with all its columns' turns at once. */
        sums->blocks =
            state->index > sums->end || sums->blocks == 0 ? 1 : rb_min(2 * sums->blocks, BLOCKS);
        while (turn % sums->blocks)
            sums->blocks /= 2;
        sums->end = state->index + (int64_t)sums->blocks;
        make(state, sums, route->input, rb_term_spectra(group, route, term));
    }
    *partitions = BLOCKS;
    return sum_for(state, sums, 0);
}
