#include "engine/plan/prefetch.h"

#include "base/numbers.h"
#include "engine/plan/curve_fit.h"

#define HORIZON 3   /* blocks */
#define SHARES 4    /* in a block */
#define MARGIN 0.03 /* of a block's travel, for what the curve cannot tell */
#define RUN ((size_t)4 * RB_ALIGNMENT)
#define MOST_RUNS 24 /* in a share; a long mask streams well enough by itself */

/* Roughly the coordinate at the end of the block that is `blocks` after this one. */
static double end_of(const rb_block_curve *block_curve, int blocks)
{
    return rb_polynomial_at(block_curve->curve.coefficient, block_curve->curve.terms,
                            block_curve->middle + (1 + 2 * blocks) * block_curve->half);
}

void rb_prefetch_aim(rb_prefetch *prefetch, const rb_segment_table *table,
                     const rb_segment *segment, const rb_block_curve *block_curve)
{
    if (prefetch->next && prefetch->next != segment)
        return;
    prefetch->next = NULL;
    prefetch->shares = prefetch->fetched = 0;
    double room =
        block_curve->rising ? segment->high - block_curve->high : block_curve->low - segment->low;
    if (room > HORIZON * (block_curve->high - block_curve->low))
        return;
    int blocks = 1;
    double from = block_curve->rising ? block_curve->high : block_curve->low,
           to = end_of(block_curve, 1);
    while (rb_segment_serves(segment, to, to)) {
        if (++blocks > HORIZON + 1)
            return;
        from = to;
        to = end_of(block_curve, blocks);
    }
    double middle = (from + to) / 2, half = (0.5 + MARGIN) * fabs(to - from);
    if (!(middle - half >= 0 && middle + half <= (double)(table->pieces * table->each)))
        return;
    prefetch->next = rb_segment_table_find(table, middle - half, middle + half, to > from, NULL);
    if (!prefetch->next)
        return;
    __builtin_prefetch(prefetch->next);
    __builtin_prefetch(&prefetch->next->spectra);
    prefetch->shares = (size_t)blocks * SHARES;
}

void rb_prefetch_share(rb_prefetch *prefetch)
{
    if (prefetch->shares == 0)
        return;
    const rb_segment *next = prefetch->next;
    const char *start = (const char *)next->weights, *from = start + prefetch->fetched;
    size_t spectra = (size_t)next->terms * next->partitions * prefetch->partitions->channels;
    const char *end =
        (const char *)(next->spectra + spectra * rb_spectrum_size(prefetch->partitions));
    uint32_t runs =
        (uint32_t)rb_min((size_t)(end - from) / RUN, UINT32_MAX) / (uint32_t)prefetch->shares--;
    const char *to = from + rb_min(runs, MOST_RUNS) * RUN;
    for (; from < to; from += RUN)
        for (size_t at = 0; at < RUN; at += RB_ALIGNMENT)
            __builtin_prefetch(from + at);
    prefetch->fetched = (size_t)(to - start);
}
