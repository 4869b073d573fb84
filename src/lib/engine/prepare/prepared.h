/* A stage's bank, made ready for one block length.
 *
 * The taps are cut into sections (layout.h). For each section this holds the spectra of the bank's
 * columns, and the segments that stand in for many columns at once (segment.h). All of it is worked
 * out before any sound flows and never changes, so channels, engines and threads share it. */
#ifndef RB_ENGINE_PREPARE_PREPARED_H
#define RB_ENGINE_PREPARE_PREPARED_H

#include "dsp/extension.h"
#include "engine/prepare/cost.h"
#include "engine/prepare/harmonics.h"
#include "engine/prepare/segment_table.h"
#include "engine/prepare/settings.h"
#include "preset/design.h"

typedef struct rb_section {
    rb_fit_tables quick_fit, full_fit; /* for turning weights into stencils */
    rb_partitions partitions;
    rb_columns columns, harmonics;
    rb_segment_table segments;
    rb_costs costs;
    /* Each harmonic's cosine, then its sine, at the full fit's nodes. */
    double (*waves)[2][RB_ORDERS];
} rb_section;

typedef struct rb_prepared {
    atomic_size_t owners;
    const rb_bank *bank;
    rb_bank *own_bank; /* if it is not the design's */
    const rb_kernels *kernels;
    size_t block;
    size_t own_bands; /* the last of the bank's harmonics that was kept */
    bool transforms;  /* false if only the direct path is open */
    /* A comb's tail works ahead of the sound. Where the positions are not known so early, it
     * filters by every column, and the results are weighted as they go out. */
    bool by_column;
    double tolerance;       /* for one section */
    const double *energies; /* from rb_least_energies() */
    rb_harmonics harmonics;
    float *circle; /* the cosine, then the sine, at each column of a bank that has harmonics */
    size_t sections;
    rb_section *section; /* the head, then the tail's */
    rb_pool pool;
} rb_prepared;

/* Shares `like` if it would come out the same; it may be NULL. NULL if memory is short. */
rb_prepared *rb_prepare(const rb_stage_design *stage, rowband_form form,
                        const rb_settings *settings, rb_prepared *like);
void rb_prepared_release(rb_prepared *prepared);

/* The block with which a design costs least. */
size_t rb_fastest_block(const rb_design *design, const rb_settings *settings);

#endif
