/* A filter: one stage's bank, made ready for one block length. It never changes once made, so
 * channels, engines and threads share it. */
#ifndef RB_ENGINE_FILTER_H
#define RB_ENGINE_FILTER_H

#include "dsp/extension.h"
#include "engine/cost.h"
#include "engine/curve_fit.h"
#include "engine/harmonics.h"
#include "preset/design.h"

#define RB_ALL_BANDS SIZE_MAX

typedef struct rb_settings {
    size_t block;
    double tolerance; /* as a ratio, for one stage */
    size_t bands;     /* the last to use, or RB_ALL_BANDS */
    rowband_path path;
    const rb_kernels *kernels;
} rb_settings;

/* What a level reads. */
typedef struct rb_section {
    rb_fit_tables quick_fit, full_fit;
    rb_partitions partitions;
    rb_columns columns, harmonics;
    rb_atlas atlas;
    rb_curve_fitter fitter;
    rb_costs costs;
    /* Each harmonic's cosine, then its sine, at the full fit's nodes. */
    double (*waves)[2][RB_ORDERS];
} rb_section;

typedef struct rb_filter {
    atomic_size_t owners;
    const rb_bank *bank;
    rb_bank *own_bank; /* if it is not the design's */
    size_t block;
    size_t own_bands; /* the last of the bank's own that was kept */
    bool transforms;  /* false if only the direct path is open */
    bool blind;       /* a comb whose positions are not known ahead, or not worth knowing */
    double tolerance; /* for one level */
    const double *energies;
    rb_harmonics harmonics;
    float *circle; /* the cosine, then the sine, at each column of a bank that has harmonics */
    size_t levels;
    rb_section *section;
    rb_pool pool;
} rb_filter;

/* Shares `like` if it would come out the same; it may be NULL. NULL if memory is short. */
rb_filter *rb_filter_new(const rb_stage_design *stage, rowband_form form,
                         const rb_settings *settings, rb_filter *like);
void rb_filter_release(rb_filter *filter);

/* The block with which a design costs least. */
size_t rb_fastest_block(const rb_design *design, const rb_settings *settings);

#endif
