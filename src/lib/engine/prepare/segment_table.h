/* All the segments of one section, and how a block finds its own.
 *
 * A block that crosses fifty columns would need fifty products. A segment that covers those columns
 * needs a handful. The narrower it is, the fewer its terms, but the sooner the motion leaves it. So
 * the table has a set of overlapping segments for each of several widths, from wide to narrow, and
 * keeps a segment only if it has fewer terms than a wider one that covers it. */
#ifndef RB_ENGINE_PREPARE_SEGMENT_TABLE_H
#define RB_ENGINE_PREPARE_SEGMENT_TABLE_H

#include "engine/prepare/segment.h"

#define RB_MAX_WIDTHS 20

typedef struct rb_segment_set {
    uint32_t width, hop, per_piece;
    rb_segment *segments;
    uint8_t *terms; /* of each, again, so that a search stays in the cache */
} rb_segment_set;

typedef struct rb_segment_table {
    size_t sets;
    size_t pieces, each; /* columns in a piece */
    size_t margin;       /* columns at each end of a piece that only lend their weight */
    rb_segment_set set[RB_MAX_WIDTHS];
    rb_segment ends[2]; /* the intervals in the margins of a cubic bank, where a sweep lingers */
} rb_segment_table;

/* False where they would take too long to make. */
bool rb_may_have_segments(const rb_bank *bank, rb_tap_range range);

/* The table starts zeroed. The mask may be off by sqrt(least[interval]) * tolerance. One that is
 * `seldom` used gets few widths, so as to be quickly made. */
void rb_segment_table_init(rb_segment_table *table, const rb_partitions *partitions,
                           const rb_workload *load, const rb_energy *least, double tolerance,
                           bool seldom, rb_pool *pool);

/* The cheapest segment for a block that covers these coordinates, and for those that will follow
 * if it keeps `rising` or falling; or NULL. `last`, which may be NULL, is still in the cache. */
const rb_segment *rb_segment_table_find(const rb_segment_table *table, double low, double high,
                                        bool rising, const rb_segment *last);

#endif
