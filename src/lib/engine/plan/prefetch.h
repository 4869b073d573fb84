/* The segment that a motion will need next, fetched into the processor's cache a share at a time
 * while other work goes on. Fetched only when needed, it would take as long as a block's
 * arithmetic. */
#ifndef RB_ENGINE_PLAN_PREFETCH_H
#define RB_ENGINE_PLAN_PREFETCH_H

#include "engine/plan/block_curve.h"
#include "engine/prepare/segment_table.h"

typedef struct rb_prefetch {
    const rb_segment *next; /* or NULL */
    const rb_partitions *partitions;
    size_t shares;  /* that are left until it is needed */
    size_t fetched; /* bytes */
} rb_prefetch;

/* Follows a block's curve on to where it leaves `segment`, if that is soon. */
void rb_prefetch_aim(rb_prefetch *prefetch, const rb_segment_table *table,
                     const rb_segment *segment, const rb_block_curve *block_curve);

/* Fetches a share. A block has a few such shares, between its kernels. */
void rb_prefetch_share(rb_prefetch *prefetch);

#endif
