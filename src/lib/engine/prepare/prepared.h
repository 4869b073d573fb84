/* A stage's bank, made ready for one block length.
 *
 * The taps are cut into sections (layout.h). For each section this holds the segments that stand in
 * for many columns at once (segment.h), and the spectra of the columns if they are few. All of it
 * is worked out before any sound flows and never changes, so channels, engines and threads share
 * it. The columns of a large bank are transformed only as they are used (run/column_cache.h). */
#ifndef RB_ENGINE_PREPARE_PREPARED_H
#define RB_ENGINE_PREPARE_PREPARED_H

#include "dsp/extension.h"
#include "engine/prepare/cost.h"
#include "engine/prepare/harmonics.h"
#include "engine/prepare/segment_table.h"

typedef struct rb_section {
    rb_fit_tables quick_fit, full_fit; /* for turning weights into stencils */
    rb_partitions partitions;
    rb_costs costs;
    const float *columns;      /* their spectra, or NULL */
    const rb_energy *energies; /* of each column's taps here, or NULL */
    rb_segment_table segments;

    const float *harmonics;
    const rb_energy *harmonic_energies;
    /* If not NULL, `columns` are found through this. They are those of tiles. */
    const rb_kept *kept;

    /* Each harmonic's cosine, then its sine, at the full fit's nodes. */
    double (*waves)[2][RB_ORDERS];
} rb_section;

typedef struct rb_prepared {
    atomic_size_t owners;
    rb_workload load;
    const rb_bank *bank;
    rb_bank *own_bank; /* if it is not the design's */
    const rb_kernels *kernels;
    size_t block;     /* the head's */
    size_t own_bands; /* the last of the bank's harmonics that was kept */
    bool moves;       /* false for a single column */
    bool transforms;  /* false if only the direct path is open */

    double tolerance;       /* for one section */
    const rb_energy *least; /* from rb_least_energies(), or NULL if no weight may be approximated */
    const float *norms;     /* of the columns of a space */
    rb_harmonics harmonics;
    rb_energy mean; /* of a bank that has harmonics */
    float *circle;  /* the cosine, then the sine, at each of its columns */

    size_t sections;
    rb_section *section;    /* the head, then the tail's */
    rb_section *short_head; /* or NULL */
    rb_pool pool;
} rb_prepared;

/* Shares `like` if it would come out the same; it may be NULL. NULL if memory is short. */
rb_prepared *rb_prepare(const rb_stage_design *stage, rowband_form form,
                        const rb_settings *settings, rb_prepared *like);
void rb_prepared_release(rb_prepared *prepared);

/* The block with which a design costs least. */
size_t rb_fastest_block(const rb_design *design, const rb_settings *settings);

#endif
