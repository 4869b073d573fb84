/* A smooth bank as overlapping segments, in each of which it is a short sum of terms:
 *
 *     h(u) = sum_p phi_p(u) g_p
 *
 * The phi_p are polynomials, orthonormal over the segment's columns. A block that crosses fifty
 * columns then needs a handful of spectra, already mixed, with an error measured beforehand.
 * Segments come in tiers of doubling width, and a block takes the narrowest that holds it. */
#ifndef RB_ENGINE_ATLAS_H
#define RB_ENGINE_ATLAS_H

#include "engine/partitions.h"

#define RB_MAX_TERMS 16
#define RB_MAX_TIERS 20

typedef struct rb_segment {
    const struct rb_tier *tier;
    double low, high;    /* the coordinates that it covers */
    size_t first_column; /* of those that they touch */
    size_t terms;        /* 0 if the bank is too rough here */
    /* The terms are within the tolerance if the phi_p are interpolated as the columns are. If the
     * segment is smooth they may be evaluated as polynomials too, and `spare` error is left. */
    bool smooth;
    double spare;
    double slope; /* bounds the mask's change over one column */
    double norms[RB_MAX_TERMS];
    const float *spectra;
} rb_segment;

typedef struct rb_tier {
    size_t width, hop, per_piece;
    size_t points; /* columns that a segment touches */
    /* In x, which is -1 and 1 at the first and last of those. */
    double polynomial[RB_MAX_TERMS][RB_MAX_TERMS];
    float *table; /* phi_p at those columns, and one more: rows of points + 1 */
    rb_segment *segments;
} rb_tier;

typedef struct rb_atlas {
    size_t tiers;
    size_t pieces, each; /* columns in a piece */
    size_t margin;       /* columns at each end of a piece that only lend their weight */
    rb_tier *tier;
} rb_atlas;

/* The mask may be off by sqrt(energies[cell]) * tolerance. */
void rb_atlas_init(rb_atlas *atlas, const rb_partitions *partitions, const rb_workload *load,
                   const double *energies, double tolerance, rb_pool *pool);

/* A segment that covers the coordinates, or NULL. It is `last` if that is as good as any, since its
 * spectra are still in the cache. */
const rb_segment *rb_atlas_find(const rb_atlas *atlas, double low, double high, bool smooth,
                                const rb_segment *last);

#endif
