/* What a stage will usually ask of the engine: the facts by which its work is priced. */
#ifndef RB_ENGINE_PREPARE_WORKLOAD_H
#define RB_ENGINE_PREPARE_WORKLOAD_H

#include "engine/prepare/measures.h"
#include "engine/prepare/settings.h"
#include "preset/design.h"

typedef struct rb_workload {
    const rb_bank *bank;
    const rb_space *space; /* or NULL */
    const rb_kernels *kernels;
    double rate;
    bool offline;
    double tolerance; /* as a ratio */
    rb_roughness roughness;
    size_t rows;   /* columns that one position can touch */
    size_t cached; /* columns whose spectra one source may have at a time */

    rowband_motion_kind kind; /* of the motion; in a space, of the least foreseeable */
    double speed;             /* in whole lengths of the bank, a frame */
    double columns_across;    /* on the way along that length */

    /* A comb's tail works ahead of the sound. Where the positions are not known so early, it
     * filters by every column, and the results are weighted as they go out; or there is no tail. */
    bool by_column, one_section;
} rb_workload;

rb_workload rb_workload_of(const rb_stage_design *stage, rowband_form form,
                           const rb_settings *settings);

/* For each source, where a column has so many taps over all its channels. */
size_t rb_columns_to_cache(size_t column_taps, size_t bank_bytes, size_t rows, size_t sources);

static inline bool rb_workload_moves(const rb_workload *load)
{
    return load->bank->columns > 1 || load->space;
}

/* The columns whose spectra one group may have at a time. A short head's blocks touch few. */
static inline size_t rb_columns_at_once(const rb_workload *load, bool short_head)
{
    size_t few = 16 * load->rows;
    return short_head && few < load->cached ? few : load->cached;
}

/* The columns that the motion usually crosses in a block. */
static inline double rb_workload_travel(const rb_workload *load, size_t block)
{
    return load->speed * load->columns_across * (double)block;
}

#endif
