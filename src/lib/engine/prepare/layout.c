#include "engine/prepare/layout.h"

#include "base/numbers.h"
#include "dsp/transform.h"
#include "engine/prepare/cost.h"
#include "engine/prepare/segment_table.h"

/* Beyond this one FFT would be too large a part of one callback. */
#define MAX_GROWTH 256

/* Sections push each other out of the nearest cache. This is what each later one adds a frame. */
#define CROWDING 1.5

#define THROW 0.02       /* seconds, from one end of a bank to the other */
#define FREE_BURST 0.04  /* of real time, for one channel */
#define BURST_WEIGHT 0.3 /* of what goes beyond that, against the usual cost */

#define SHORTEST_HEAD 128
#define SHORT_HEAD 64
#define MOST_SHORT_HEAD_PARTITIONS 32 /* of the head's own length */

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

/* Of a block that is cut wherever the motion passes from one set of columns to the next. */
static double touching_cost(const rb_workload *load, const rb_costs *costs, double travel)
{
    double touched = fmin((double)load->bank->columns, travel + (double)load->rows);
    double cost = rb_cost_terms(costs, touched);
    if (load->bank->columns > load->cached)
        cost += travel * costs->load;
    return fmin(cost, costs->direct) + 4 * costs->frame_weights;
}

/* A block that leaves its tile takes all the columns of another. */
static double tiled_cost(const rb_workload *load, const rb_costs *costs, size_t block)
{
    double crossings = fmax((double)block - load->space->overlap, 0) * load->space->tiles_a_frame;
    double rows = (double)load->rows, crossing = fmin(crossings, 1);
    double cut = fmin(rb_cost_terms(costs, rows * (1 + fmax(crossings, 1))), costs->direct);
    return (1 - crossing) * rb_cost_bands(costs, rows) +
           crossing * (cut + rows * costs->frame_weights);
}

static double moving_cost(const rb_workload *load, const rb_costs *costs, rb_tap_range range)
{
    size_t block = range.block;
    if (rb_space_is_tiled(load->space))
        return tiled_cost(load, costs, block);
    double travel = rb_workload_travel(load, block), rows = (double)load->rows;
    double cost = touching_cost(load, costs, travel);
    /* Most blocks of a slow motion stay among the same columns. */
    if (travel < 1)
        cost = fmin(cost, travel * cost + (1 - travel) * rb_cost_bands(costs, rows));
    bool segmented = !load->space && rb_may_have_segments(load->bank, range);
    double terms = segmented ? smooth_terms(load, travel) : INFINITY;
    /* A block that holds much of a cycle is past the reach of a stencil. */
    if (load->speed * (double)block < 0.3)
        return fmin(cost, rb_cost_bands(costs, terms));
    return fmin(cost, rb_cost_terms(costs, terms) + 3 * costs->frame_weights);
}

static double burst_cost(const rb_workload *load, const rb_costs *costs, size_t block)
{
    double thrown = fmin(THROW * load->rate / (double)block, 1);
    double columns = (double)load->bank->columns;
    double loads = load->bank->columns > load->cached ? columns * costs->load : 0;
    return fmin(thrown * costs->direct, rb_cost_terms(costs, columns) + loads);
}

/* `before`, with the costs of one more section. */
static void add_costs(rb_layout *layout, const rb_layout *before, const rb_workload *load,
                      rb_tap_range range)
{
    rb_costs costs = rb_costs_of(range.block, range.taps, load->rows, load->kernels);
    double usual = rb_cost_still(&costs), burst = 0, block = (double)range.block;
    if (load->by_column && range.first_tap > 0) {
        usual = rb_cost_terms(&costs, (double)load->bank->columns);
    } else if (load->speed > 0 && rb_workload_moves(load)) {
        usual = moving_cost(load, &costs, range);
        burst = load->offline || load->space ? 0 : burst_cost(load, &costs, range.block);
    }
    layout->usual = before->usual + (usual + 60) / block + (range.first_tap > 0 ? CROWDING : 0);
    layout->burst = before->burst + burst / block;
    layout->cost =
        layout->usual + BURST_WEIGHT * fmax(layout->burst - FREE_BURST * 1e9 / load->rate, 0);
}

/* Tries every way to cover the taps from `first_tap` on, starting with this block. */
static void extend(const rb_workload *load, rb_layout so_far, size_t block, size_t first_tap,
                   rb_layout *best)
{
    size_t taps = load->bank->taps, head = so_far.sections ? so_far.range[0].block : block;
    const rb_layout before = so_far;
    rb_tap_range *range = &so_far.range[so_far.sections++];
    *range = (rb_tap_range){block, first_tap, taps - first_tap};
    add_costs(&so_far, &before, load, *range);
    if (best->sections == 0 || so_far.cost < best->cost)
        *best = so_far;
    size_t largest = load->one_section ? 0 : rb_min(MAX_GROWTH * head, RB_MAX_BINS);
    for (size_t next = 2 * block; next <= largest; next *= 2) {
        range->taps = rb_round_up(2 * next - head - first_tap, block);
        /* A section that is mostly padding would not be worth its memory. */
        if (first_tap + range->taps + next / 2 > taps)
            break;
        add_costs(&so_far, &before, load, *range);
        extend(load, so_far, next, first_tap + range->taps, best);
    }
}

rb_layout rb_layout_with_head(const rb_workload *load, size_t block)
{
    rb_layout best = {0};
    extend(load, best, block, 0, &best);
    return best;
}

rb_layout rb_layout_for_calls(const rb_workload *load, size_t block, size_t longest)
{
    size_t head = block;
    while (head > longest && head % 2 == 0)
        head /= 2;
    /* Calls will end inside a head's block, but that costs less than so long a one. */
    if (head > longest)
        head = longest / 2;
    rb_layout best = rb_layout_with_head(load, head);
    while (head % 2 == 0 && (head /= 2) >= SHORTEST_HEAD) {
        rb_layout trial = rb_layout_with_head(load, head);
        if (trial.cost < 0.95 * best.cost)
            best = trial;
    }
    return best;
}

size_t rb_short_head_block(rb_tap_range head)
{
    if (head.block < 2 * SHORT_HEAD || head.taps > MOST_SHORT_HEAD_PARTITIONS * head.block)
        return 0;
    for (size_t block = SHORT_HEAD; block >= SHORT_HEAD / 2; block--)
        if (head.block % block == 0)
            return block;
    return 0;
}
