#include "engine/prepare/forecast.h"

#include "base/numbers.h"
#include "engine/prepare/partitions.h"
#include "engine/prepare/workload.h"

#define SPECTRUM 8.0  /* bytes for each tap */
#define SEGMENTS 30e6 /* of a smooth bank, at most */
#define SCRATCH 300.0 /* bytes for each frame of the longest block, over all sections */

/* The spectra of all the tiles, whose columns end halfway through a partition on average. */
static double kept_bytes(const rb_stage_size *stage, size_t block)
{
    double taps = (double)stage->bank_bytes / sizeof(float) + (double)(stage->columns * block) / 2;
    return fmin(SPECTRUM * taps, (double)RB_MOST_KEPT_BYTES);
}

double rb_engine_forecast(const rb_stage_size *stage, size_t block)
{
    size_t head = block ? rb_min(block, 1024) : rb_min(stage->taps, 32768);
    double padded = (double)(stage->taps + head);
    double longest = fmin(padded / 4, (double)rb_min(256 * head, 131072));
    double column = SPECTRUM * padded * (double)stage->channels;
    double sounds = (double)rb_max(stage->inputs, stage->outputs);
    /* One mask's spectra, the delay lines, and rings for the longest block. */
    double bytes = column + sounds * (SPECTRUM * padded + 32 * longest) + SCRATCH * longest;
    if (stage->columns == 1)
        return bytes;
    size_t cached = rb_columns_to_cache(stage->taps * stage->channels, stage->bank_bytes, 2, 1);
    bytes += stage->is_tiled ? 0 : (double)rb_min(stage->columns, cached) * column;
    /* The direct path needs a ring as long as the mask. */
    bytes += (sounds + 1) * (double)(rb_next_power_of_two(stage->taps + head) * sizeof(float));
    if (stage->is_tiled)
        return bytes + kept_bytes(stage, rb_min(head, 1024));
    return bytes + (stage->columns > 4 ? fmin(SEGMENTS, 10 * (double)stage->bank_bytes) : 0);
}
