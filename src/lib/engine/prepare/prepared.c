#include "engine/prepare/prepared.h"

#include "base/numbers.h"

#include <stdlib.h>

#define FEW_SPECTRA ((size_t)8 << 20) /* bytes of one section's, which are all made at once */
#define SMALL_BANK ((size_t)16 << 20) /* bytes, which are measured however rough they are */
#define PADDED_SPECTRA 128e6          /* bytes that columns may swell to */
#define LONGEST_HEAD 1024             /* frames, where a host may call with far fewer */
#define HARMONICS_SHARE 0.05 /* of the error on white noise, since all of it may be in the bass */

/* Short or narrow columns by the thousand would swell when padded to a block, and are quick to
 * apply directly. */
static bool worth_transforming(const rb_workload *load, const rb_settings *settings, size_t block)
{
    const rb_bank *bank = load->bank;
    double rows = (double)(bank->columns * bank->channels * sizeof(float));
    double bytes =
        rows * (double)(2 * rb_next_power_of_two(block) * rb_divide_up(bank->taps, block));
    if (rb_is_narrow(bank)) {
        bool asked = settings->bands != RB_ALL_BANDS || settings->path == ROWBAND_PATH_BANDS ||
                     settings->path == ROWBAND_PATH_TERMS;
        return asked && bytes <= PADDED_SPECTRA;
    }
    return load->space || bytes <= fmax(PADDED_SPECTRA, 5 * rows * (double)bank->taps);
}

static bool find_harmonics(rb_prepared *prepared, double tolerance)
{
    size_t period = prepared->bank->columns;
    if (!rb_harmonics_find(&prepared->harmonics, prepared->bank, HARMONICS_SHARE * tolerance))
        return false;
    for (size_t n = 0; prepared->least && n < period; n++) {
        prepared->mean.white += prepared->least[n].white / (double)period;
        prepared->mean.pink += prepared->least[n].pink / (double)period;
    }
    if (prepared->harmonics.terms)
        prepared->circle = rb_pool_take(&prepared->pool, 2 * period, sizeof(float));
    for (size_t n = 0; prepared->circle && n < period; n++) {
        prepared->circle[n] = (float)cos(2 * RB_PI * (double)n / (double)period);
        prepared->circle[period + n] = (float)sin(2 * RB_PI * (double)n / (double)period);
    }
    return true;
}

static void prepare_harmonics(rb_prepared *prepared, rb_section *section)
{
    const rb_harmonics *harmonics = &prepared->harmonics;
    size_t terms = harmonics->terms->columns;
    section->harmonics = rb_transform_bank(&section->partitions, harmonics->terms, &prepared->pool);
    section->harmonic_energies =
        rb_column_energies(harmonics->terms, section->partitions.range, prepared->load.rate,
                           prepared->kernels, &prepared->pool);
    section->waves = rb_pool_take(&prepared->pool, terms, sizeof *section->waves);
    double half_block = (double)(section->partitions.range.block - 1) / 2;
    for (size_t p = 0; section->waves && p < terms; p++)
        for (size_t i = 0; i < RB_ORDERS; i++) {
            double angle = 2 * RB_PI * (double)harmonics->band[p] * half_block *
                           section->full_fit.nodes[i] / (double)prepared->bank->columns;
            section->waves[p][0][i] = cos(angle);
            section->waves[p][1][i] = sin(angle);
        }
}

static bool prepare_section(rb_prepared *prepared, rb_section *section, rb_tap_range range)
{
    const rb_workload *load = &prepared->load;
    const rb_bank *bank = prepared->bank;
    size_t bins = rb_next_power_of_two(range.block);
    rb_partitions *partitions = &section->partitions;
    *partitions = (rb_partitions){
        .range = range, .count = rb_divide_up(range.taps, range.block), .channels = bank->channels};
    section->costs =
        rb_costs_of(range.block, rb_min(range.taps, bank->width), load->rows, load->kernels);
    if (!prepared->transforms)
        return true;
    if (!rb_transform_init(&partitions->transform, bins, load->kernels))
        return false;
    bool by_column = load->by_column && range.first_tap > 0;
    bool seldom = section == prepared->short_head;
    size_t bytes = bank->columns * rb_spectra_size(partitions) * sizeof(float);
    if (rb_space_is_tiled(load->space) && !seldom &&
        rb_kept_bytes(partitions, bank) <= RB_MOST_KEPT_BYTES) {
        section->kept = rb_transform_and_keep(partitions, bank, &prepared->pool);
        section->columns = prepared->pool.failed ? NULL : section->kept->spectra;
    } else if (by_column || bank->columns <= load->cached || (bytes <= FEW_SPECTRA && !seldom)) {
        section->columns = rb_transform_bank(partitions, bank, &prepared->pool);
    }
    if (!prepared->moves || by_column || prepared->pool.failed)
        return true;

    rb_extension_init(&section->quick_fit, RB_ORDERS / 2, range.block, bins);
    rb_extension_init(&section->full_fit, RB_ORDERS, range.block, bins);
    if (prepared->least)
        section->energies =
            seldom ? prepared->section[0].energies
                   : rb_column_energies(bank, range, load->rate, load->kernels, &prepared->pool);
    if (prepared->harmonics.terms)
        prepare_harmonics(prepared, section);
    else if (prepared->least)
        rb_segment_table_init(&section->segments, partitions, load, prepared->least,
                              prepared->tolerance, seldom, &prepared->pool);
    return true;
}

/* What bounds the error of approximate weights. Between the columns of a large, rough bank the
 * products cost so much that exact weights cost no more. */
static bool measure(rb_prepared *prepared, double tolerance)
{
    const rb_workload *load = &prepared->load;
    const rb_bank *bank = prepared->bank;
    if (!prepared->transforms || !prepared->moves)
        return true;
    if (load->space)
        prepared->norms = rb_column_norms(bank, load->kernels, &prepared->pool);
    else if (rb_bank_bytes(bank) <= SMALL_BANK || load->roughness.angle < 1)
        prepared->least = rb_least_energies(bank, load->rate, load->kernels, &prepared->pool);
    /* Harmonics are picked by their energy over all channels, which would fail a quiet one. */
    return load->space || load->kind != ROWBAND_MOTION_STEP || bank->channels > 1 ||
           find_harmonics(prepared, tolerance);
}

static bool prepare(rb_prepared *prepared, const rb_layout *layout, size_t short_head)
{
    if (prepared->own_bands != RB_ALL_BANDS) {
        prepared->own_bank = rb_harmonics_keep(prepared->bank, prepared->own_bands);
        prepared->bank = prepared->load.bank = prepared->own_bank;
    }
    /* Sections have no tap in common, so their errors add as energies. */
    prepared->tolerance = prepared->load.tolerance / sqrt((double)layout->sections);
    if (!prepared->bank || !measure(prepared, prepared->load.tolerance))
        return false;
    prepared->section = rb_pool_take(&prepared->pool, layout->sections + 1, sizeof(rb_section));
    while (prepared->sections < layout->sections && !prepared->pool.failed) {
        size_t i = prepared->sections++;
        if (!prepare_section(prepared, &prepared->section[i], layout->range[i]))
            return false;
    }
    if (short_head && !prepared->pool.failed) {
        prepared->short_head = &prepared->section[layout->sections];
        rb_tap_range range = {.block = short_head, .taps = layout->range[0].taps};
        if (!prepare_section(prepared, prepared->short_head, range))
            return false;
    }
    return !prepared->pool.failed;
}

/* A limit on bands, and a forced path, are about the caller's own block. */
static bool keeps_block(const rb_settings *settings)
{
    return settings->bands != RB_ALL_BANDS || settings->path != ROWBAND_PATH_AUTO;
}

static rb_layout layout_for(const rb_stage_design *stage, const rb_workload *load,
                            const rb_settings *settings)
{
    size_t period = rb_max(stage->bank->taps, RB_MIN_BLOCK);
    if (stage->cyclic && (period <= settings->block || settings->offline))
        return rb_layout_with_head(load, rb_min(period, RB_MAX_BINS));
    if (keeps_block(settings) || rb_is_narrow(load->bank))
        return rb_layout_with_head(load, settings->block);
    return rb_layout_for_calls(load, settings->block, settings->offline ? SIZE_MAX : LONGEST_HEAD);
}

static bool is_like(const rb_prepared *like, const rb_prepared *wanted, const rb_layout *layout,
                    bool short_head)
{
    bool same = like->sections == layout->sections && like->own_bands == wanted->own_bands &&
                like->transforms == wanted->transforms && !like->short_head == !short_head &&
                like->load.by_column == wanted->load.by_column;
    for (size_t i = 0; same && i < layout->sections; i++)
        same = like->section[i].partitions.range.block == layout->range[i].block;
    return same;
}

rb_prepared *rb_prepare(const rb_stage_design *stage, rowband_form form,
                        const rb_settings *settings, rb_prepared *like)
{
    rb_prepared *prepared = malloc(sizeof *prepared);
    if (!prepared)
        return NULL;
    *prepared = (rb_prepared){.owners = 1,
                              .load = rb_workload_of(stage, form, settings),
                              .bank = stage->bank,
                              .kernels = settings->kernels};
    rb_workload *load = &prepared->load;
    rb_layout layout = layout_for(stage, load, settings);
    bool steps = load->kind == ROWBAND_MOTION_STEP && !load->space;
    prepared->own_bands =
        steps && settings->bands < stage->bank->columns / 2 ? settings->bands : RB_ALL_BANDS;
    prepared->block = layout.range[0].block;
    prepared->moves = rb_workload_moves(load);
    prepared->transforms = worth_transforming(load, settings, prepared->block);
    if (!prepared->transforms) {
        load->one_section = true;
        layout = rb_layout_with_head(load, prepared->block);
    }
    bool hosted = !settings->offline && !keeps_block(settings) && !stage->cyclic;
    size_t short_head = hosted && prepared->transforms ? rb_short_head_block(layout.range[0]) : 0;

    if (like && is_like(like, prepared, &layout, short_head > 0)) {
        free(prepared);
        atomic_fetch_add(&like->owners, 1);
        return like;
    }
    if (prepare(prepared, &layout, short_head))
        return prepared;
    rb_prepared_release(prepared);
    return NULL;
}

void rb_prepared_release(rb_prepared *prepared)
{
    if (!prepared || atomic_fetch_sub(&prepared->owners, 1) > 1)
        return;
    for (size_t i = 0; i < prepared->sections + (prepared->short_head != NULL); i++)
        rb_transform_release(&prepared->section[i].partitions.transform);
    rb_bank_free(prepared->harmonics.terms);
    rb_bank_free(prepared->own_bank);
    rb_pool_release(&prepared->pool);
    free(prepared);
}

size_t rb_fastest_block(const rb_design *design, const rb_settings *settings)
{
    rb_workload loads[RB_MAX_STAGES];
    for (size_t i = 0; i < design->stage_count; i++)
        loads[i] = rb_workload_of(&design->stages[i], design->stages[i].form, settings);
    size_t best = 0;
    double least = INFINITY;
    for (size_t block = 128; block <= 32768; block *= 2) {
        double cost = 0;
        for (size_t i = 0; i < design->stage_count; i++) {
            rb_costs costs = rb_costs_of(block, loads[i].bank->width, 4, settings->kernels);
            if (!design->stages[i].cyclic)
                cost += worth_transforming(&loads[i], settings, block)
                            ? rb_layout_with_head(&loads[i], block).cost
                            : (costs.direct + 4 * costs.frame_weights + 200) / (double)block;
        }
        /* A longer block needs more memory, so it has to earn its place. */
        if (best == 0 || cost < 0.95 * least) {
            least = cost;
            best = block;
        }
    }
    return best;
}
