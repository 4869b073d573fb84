#include "engine/prepare/layout.h"

#include "base/numbers.h"
#include "dsp/transform.h"
#include "engine/prepare/cost.h"

/* Beyond this one FFT would be too large a part of one callback. */
#define MAX_GROWTH 256

/* Sections push each other out of the nearest cache. This is the cost of each later one, a frame.
 */
#define CROWDING 1.5

double rb_workload_travel(const rb_workload *load, size_t block)
{
    return load->motion->speed * (double)load->bank->columns * (double)block;
}

/* Terms of the Chebyshev series of the bank's sinusoid, over the width of a segment. */
static double smooth_terms(const rb_workload *load, double travel)
{
    double quarter_turn = load->roughness.angle * fmax(2 * travel, 4) / 2;
    double size = 2 * load->roughness.size;
    for (int terms = 1; terms <= RB_ORDERS; terms++) {
        size *= quarter_turn / terms;
        if (size < load->tolerance / 2)
            return terms;
    }
    return INFINITY;
}

static double section_cost(const rb_workload *load, rb_tap_range range)
{
    const rb_bank *bank = load->bank;
    size_t rows = rb_bank_rows(bank);
    rb_costs costs = rb_costs_of(range.block, range.taps, rows, load->kernels);
    double columns = (double)bank->columns, travel = rb_workload_travel(load, range.block);
    double cost = rb_cost_still(&costs);
    if (load->by_column && range.first_tap > 0) {
        cost = rb_cost_terms(&costs, columns);
    } else if (bank->columns > 1 && load->motion->kind != ROWBAND_MOTION_STILL) {
        double touched = fmin(columns, travel + (double)rows), terms = smooth_terms(load, travel);
        if (travel < 0.1)
            terms = fmin(terms, touched);
        cost = fmin(rb_cost_terms(&costs, touched), costs.direct) + 4 * costs.frame_weights;
        /* A block that holds much of a cycle is past the reach of a stencil. */
        if (load->motion->speed * (double)range.block < 0.3)
            cost = fmin(cost, rb_cost_bands(&costs, terms));
        else
            cost = fmin(cost, rb_cost_terms(&costs, terms) + 3 * costs.frame_weights);
    }
    return (cost + 60) / (double)range.block + (range.first_tap > 0 ? CROWDING : 0);
}

/* Tries every way to cover the taps from `first_tap` on, starting with this block. */
static void extend(const rb_workload *load, rb_layout so_far, size_t block, size_t first_tap,
                   rb_layout *best)
{
    size_t taps = load->bank->taps, head = so_far.sections ? so_far.range[0].block : block;
    rb_tap_range *range = &so_far.range[so_far.sections++];
    double cost_before = so_far.cost;
    *range = (rb_tap_range){block, first_tap, taps - first_tap};
    so_far.cost = cost_before + section_cost(load, *range);
    if (best->sections == 0 || so_far.cost < best->cost)
        *best = so_far;
    size_t largest = load->one_section ? 0 : rb_min(MAX_GROWTH * head, RB_MAX_BINS);
    for (size_t next = 2 * block; next <= largest; next *= 2) {
        range->taps = rb_round_up(2 * next - head - first_tap, block);
        if (first_tap + range->taps >= taps)
            break;
        so_far.cost = cost_before + section_cost(load, *range);
        extend(load, so_far, next, first_tap + range->taps, best);
    }
}

rb_layout rb_layout_choose(const rb_workload *load, size_t block)
{
    rb_layout best = {0};
    extend(load, best, block, 0, &best);
    return best;
}
