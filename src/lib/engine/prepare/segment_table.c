#include "engine/prepare/segment_table.h"

#include "base/numbers.h"

#define NARROWEST 4
#define MAX_BYTES ((size_t)16 << 20) /* after which no set is begun */
/* Taps of all the columns, in one section. These bound the time to start. */
#define SMALL_BANK 6e5
#define LARGE_BANK 2e6
#define HUGE_BANK 5e6
#define FEW_TERMS 3    /* it is not worth looking for fewer */
#define FETCH_COST 0.3 /* of a term from memory, over that of using it */

static void build_segment(const rb_segment_table *table, rb_segment *segment,
                          rb_segmenter *segmenter, rb_pool *pool)
{
    const rb_segment *wider = rb_segment_table_find(table, segment->low, segment->high, true, NULL);
    if (!wider || wider->terms > FEW_TERMS)
        rb_segment_build(segment, segmenter, wider ? wider->terms - 1U : RB_SEGMENT_TERMS, pool);
}

static size_t span_of(const rb_segment_table *table)
{
    return table->each - 1 - 2 * table->margin;
}

static void add_set(rb_segment_table *table, size_t width, size_t hop, rb_segmenter *segmenter,
                    rb_pool *pool)
{
    size_t span = span_of(table), per_piece = rb_divide_up(span - width, hop) + 1;
    rb_segment *segments = rb_pool_carve(pool, table->pieces * per_piece * sizeof *segments);
    uint8_t *terms = rb_pool_carve(pool, table->pieces * per_piece);
    for (size_t i = 0; i < table->pieces * per_piece && !pool->failed; i++) {
        size_t low =
            i / per_piece * table->each + table->margin + rb_min(i % per_piece * hop, span - width);
        segments[i] = (rb_segment){.low = (float)low, .high = (float)(low + width)};
        build_segment(table, &segments[i], segmenter, pool);
        terms[i] = (uint8_t)segments[i].terms;
    }
    table->set[table->sets++] =
        (rb_segment_set){(uint32_t)width, (uint32_t)hop, (uint32_t)per_piece, segments, terms};
}

static void add_sets(rb_segment_table *table, const rb_workload *load, double taps, bool seldom,
                     rb_segmenter *segmenter, rb_pool *pool)
{
    /* A steady motion needs only the widths near its own pace, and a still one a single set. */
    size_t span = span_of(table), narrowest = NARROWEST, widest = rb_next_power_of_two(span);
    double travel = rb_workload_travel(load, segmenter->partitions->range.block);
    bool steady =
        (load->kind == ROWBAND_MOTION_LFO || load->kind == ROWBAND_MOTION_STEP) && travel > 0;
    if (load->kind == ROWBAND_MOTION_STILL) {
        narrowest = widest = 16;
    } else if (steady) {
        widest = rb_next_power_of_two((size_t)fmin(2.2 * travel + 24, (double)span));
        narrowest = rb_max(NARROWEST, widest / 16);
    }
    /* The closer a segment fits a block, the fewer its terms; a small bank can afford many. */
    bool fine = load->kind != ROWBAND_MOTION_STILL && taps < SMALL_BANK && !seldom;
    narrowest = rb_max(narrowest, (size_t)((seldom ? 8 : 0) + 8 * taps / LARGE_BANK));
    size_t bytes_before = pool->bytes;
    for (size_t width = widest; table->sets < RB_MAX_WIDTHS && !pool->failed;) {
        /* Only a jump would need the widest of those. */
        bool close = fine && (steady || width <= span / 8);
        size_t fitting = rb_min(width, span);
        add_set(table, fitting, rb_max(fitting / (close && width >= 8 ? 4 : 2), 1), segmenter,
                pool);
        if (close)
            width = width == rb_next_power_of_two(width) ? width * 3 / 4 : width * 2 / 3;
        else
            width /= taps < LARGE_BANK && !seldom ? 2 : 4;
        if (width < narrowest || pool->bytes - bytes_before > MAX_BYTES)
            break;
    }
}

static double taps_of_all(const rb_bank *bank, rb_tap_range range)
{
    size_t step = bank->columns / 64 + 1, taps = 0; /* lengths change slowly along a bank */
    for (size_t column = 0; column < bank->columns; column += step)
        taps += rb_min(step, bank->columns - column) * rb_taps_within(bank, column, range);
    return (double)(bank->channels * taps);
}

bool rb_may_have_segments(const rb_bank *bank, rb_tap_range range)
{
    return !rb_is_narrow(bank) && taps_of_all(bank, range) <= HUGE_BANK;
}

void rb_segment_table_init(rb_segment_table *table, const rb_partitions *partitions,
                           const rb_workload *load, const rb_energy *least, double tolerance,
                           bool seldom, rb_pool *pool)
{
    const rb_bank *bank = load->bank;
    table->pieces = rb_max(bank->pieces, 1);
    table->margin = bank->pieces || bank->interpolation == RB_CUBIC;
    table->each = bank->columns / table->pieces;
    double taps = taps_of_all(bank, partitions->range);
    if (table->each < 3 + 2 * table->margin || !rb_may_have_segments(bank, partitions->range))
        return;
    rb_pool scratch = {0};
    rb_segmenter segmenter;
    rb_segmenter_init(&segmenter, partitions, load, least, tolerance, &scratch);
    pool->failed |= scratch.failed;
    add_sets(table, load, taps, seldom, &segmenter, pool);
    for (size_t i = 0; i < 2 && table->margin && !bank->pieces && !pool->failed; i++) {
        size_t interval = i * (bank->columns - 2);
        table->ends[i] = (rb_segment){.low = (float)interval, .high = (float)(interval + 1)};
        rb_segment_build(&table->ends[i], &segmenter, rb_bank_rows(bank), pool);
    }
    rb_pool_release(&scratch);
}

/* The one of a set that leaves most room ahead of the columns `low` to `high`, which count from
 * its first. */
static uint32_t index_in(const rb_segment_set *set, uint32_t low, uint32_t high, bool rising)
{
    uint32_t last = set->per_piece - 1;
    uint32_t least = high > set->width ? (high - set->width - 1) / set->hop + 1 : 0;
    /* The last starts early, to fit. */
    if (!rising || least >= last)
        return least < last ? least : last;
    return low / set->hop < last ? low / set->hop : last;
}

const rb_segment *rb_segment_table_find(const rb_segment_table *table, double low, double high,
                                        bool rising, const rb_segment *last)
{
    double travel = high - low;
    const rb_segment *best = rb_segment_serves(last, low, high) ? last : NULL;
    if (table->sets == 0 ||
        (best && (best->terms <= FEW_TERMS || best->high - best->low < 16 * travel + NARROWEST)))
        return best;
    for (size_t i = 0; i < 2; i++)
        if (rb_segment_serves(&table->ends[i], low, high))
            return &table->ends[i];
    uint32_t each = (uint32_t)table->each, piece = (uint32_t)low / each;
    uint32_t first = piece * each + (uint32_t)table->margin, span = (uint32_t)span_of(table);
    if (piece >= table->pieces || low < first || high > first + span)
        return best;
    uint32_t from = (uint32_t)low - first, to = (uint32_t)high + ((uint32_t)high < high) - first;
    double least = best ? (double)best->terms : INFINITY;
    for (const rb_segment_set *set = table->set;
         set < table->set + table->sets && to - from <= set->width; set++) {
        uint32_t index = index_in(set, from, to, rising), start = index * set->hop;
        start = start < span - set->width ? start : span - set->width;
        uint32_t at = piece * set->per_piece + index;
        if (set->terms[at] == 0 || from < start || to > start + set->width)
            continue;
        double room = rising ? first + start + set->width - low : high - (first + start);
        double cost = set->terms[at] * (1 + FETCH_COST * travel / (room + 1e-9));
        if (cost < least) {
            least = cost;
            best = &set->segments[at];
        }
    }
    return best;
}
