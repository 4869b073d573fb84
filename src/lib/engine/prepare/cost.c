#include "engine/prepare/cost.h"

#include "base/numbers.h"

rb_costs rb_costs_of(size_t block, size_t taps, size_t rows, const rb_kernels *kernels)
{
    size_t whole_bins = rb_next_power_of_two(block);
    double bins = (double)whole_bins, frames = (double)block;
    size_t lanes = rb_kernels_for(kernels, whole_bins)->lanes,
           parts = rb_parts_of(whole_bins, lanes);
    double vectors = 2 * bins / (double)lanes;
    double butterflies = (rb_is_woven(whole_bins, parts) ? 0.03 : 0.06) * bins * log2(bins);
    double partitions = (double)rb_divide_up(taps, block);
    /* Data that has left the nearest cache moves at its own pace, whatever the lanes. */
    double spill = bins > 2048 ? bins * fmin(bins / 25000, 2.6) : 0;
    double held = partitions * bins;
    double streaming = bins * (held > 5e5 ? 0.5 : held > 16384 ? 0.2 : held > 2048 ? 0.1 : 0);
    double tap_vectors = (double)rb_divide_up(taps, kernels->lanes);
    double transform = 20 + butterflies + 1.5 * vectors + (parts == 16 ? 0.4 : 1) * spill;
    return (rb_costs){
        .transform = transform,
        .load = partitions * (transform + 0.5 * bins),
        .products = 5 + partitions * (0.35 * vectors + streaming),
        .stencil = 5 + 1.5 * vectors + 0.1 * spill,
        .fit = 30,
        .weights = 10 + 0.4 * frames,
        .frame_weights = 2 * frames,
        .direct = frames * (5 + tap_vectors * (0.25 + 0.15 * (double)rows)),
    };
}
