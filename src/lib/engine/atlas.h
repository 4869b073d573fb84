/* A smooth bank as overlapping segments. A block that crosses fifty columns then needs a handful of
 * spectra, already mixed, with an error measured beforehand. Segments come in tiers, from wide to
 * narrow, and one is kept only if it needs fewer terms than a wider. */
#ifndef RB_ENGINE_ATLAS_H
#define RB_ENGINE_ATLAS_H

#include "engine/segment.h"

#define RB_MAX_TIERS 20

typedef struct rb_tier {
    uint32_t width, hop, per_piece;
    rb_segment *segments;
    uint8_t *terms; /* of each, again, so that a search stays in the cache */
} rb_tier;

typedef struct rb_atlas {
    size_t tiers;
    size_t pieces, each; /* columns in a piece */
    size_t margin;       /* columns at each end of a piece that only lend their weight */
    rb_tier tier[RB_MAX_TIERS];
    rb_segment ends[2]; /* the cells in the margins of a cubic bank, where a sweep lingers */
} rb_atlas;

/* The atlas starts zeroed. The mask may be off by sqrt(energies[cell]) * tolerance. */
void rb_atlas_init(rb_atlas *atlas, const rb_partitions *partitions, const rb_workload *load,
                   const double *energies, double tolerance, rb_pool *pool);

/* The cheapest segment for a block that covers these coordinates, and for those that will follow
 * if it keeps `rising` or falling; or NULL. `last`, which may be NULL, is still in the cache. */
const rb_segment *rb_atlas_find(const rb_atlas *atlas, double low, double high, bool rising,
                                const rb_segment *last);

#endif
