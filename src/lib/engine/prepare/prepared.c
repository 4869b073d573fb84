#include "engine/prepare/prepared.h"

#include "base/numbers.h"

#include <stdlib.h>

#define SMALL_SPECTRA 128e6 /* bytes that are spent without a second thought */

static rb_workload workload_of(const rb_stage_design *stage, const rb_settings *settings)
{
    return (rb_workload){.bank = stage->bank,
                         .motion = rb_motion_traits_of(stage->motion),
                         .kernels = settings->kernels,
                         .roughness = rb_roughness_of(stage->bank),
                         .tolerance = settings->tolerance,
                         .one_section = stage->bank->starts != NULL};
}

/* Short or narrow columns by the thousand would swell when padded to a block, and are quick to
 * apply directly. */
static bool worth_transforming(const rb_bank *bank, const rb_settings *settings)
{
    double bytes = (double)(bank->columns * bank->channels * 2 * sizeof(float)) *
                   (double)rb_next_power_of_two(settings->block) *
                   (double)rb_divide_up(bank->taps, settings->block);
    if (bank->starts) {
        bool asked = settings->bands != RB_ALL_BANDS || settings->path == ROWBAND_PATH_BANDS ||
                     settings->path == ROWBAND_PATH_TERMS;
        return asked && bytes <= SMALL_SPECTRA;
    }
    return bytes <= fmax(SMALL_SPECTRA, 5 * (double)rb_bank_bytes(bank));
}

static bool tail_goes_by_column(const rb_stage_design *stage, rowband_form form)
{
    rowband_motion_kind kind = rb_motion_traits_of(stage->motion)->kind;
    bool scripted = !rb_motion_runs(kind) && kind != ROWBAND_MOTION_CONTROL;
    return form == ROWBAND_COMB && stage->bank->columns > 1 &&
           (!scripted || (stage->bank->columns == 2 && kind != ROWBAND_MOTION_STILL));
}

static bool find_harmonics(rb_prepared *prepared, double tolerance)
{
    size_t period = prepared->bank->columns;
    if (!rb_harmonics_find(&prepared->harmonics, prepared->bank, tolerance / 2))
        return false;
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
    section->harmonics = rb_columns_of(&section->partitions, harmonics->terms, &prepared->pool);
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

static bool prepare_section(rb_prepared *prepared, rb_section *section, rb_tap_range range,
                            const rb_workload *load)
{
    const rb_bank *bank = prepared->bank;
    size_t bins = rb_next_power_of_two(range.block);
    rb_partitions *partitions = &section->partitions;
    *partitions = (rb_partitions){
        .range = range, .count = rb_divide_up(range.taps, range.block), .channels = bank->channels};
    section->costs = rb_costs_of(range.block, rb_min(range.taps, bank->width), rb_bank_rows(bank),
                                 load->kernels);
    if (!prepared->transforms)
        return true;
    if (!rb_transform_init(&partitions->transform, bins, load->kernels))
        return false;
    section->columns = rb_columns_of(partitions, bank, &prepared->pool);
    if (bank->columns == 1 || (prepared->by_column && range.first_tap > 0) || prepared->pool.failed)
        return true;
    rb_extension_init(&section->quick_fit, RB_ORDERS / 2, range.block, bins);
    rb_extension_init(&section->full_fit, RB_ORDERS, range.block, bins);
    if (prepared->harmonics.terms)
        prepare_harmonics(prepared, section);
    else
        rb_segment_table_init(&section->segments, partitions, load, prepared->energies,
                              prepared->tolerance, &prepared->pool);
    return true;
}

static bool prepare(rb_prepared *prepared, const rb_stage_design *stage,
                    const rb_settings *settings)
{
    if (prepared->own_bands != RB_ALL_BANDS)
        prepared->bank = prepared->own_bank = rb_harmonics_keep(stage->bank, prepared->own_bands);
    if (!prepared->bank)
        return false;
    rb_workload load = workload_of(stage, settings);
    load.bank = prepared->bank;
    load.by_column = prepared->by_column;
    load.one_section |= !prepared->transforms;
    rb_layout layout = rb_layout_choose(&load, prepared->block);
    /* Sections have no tap in common, so their errors add as energies. */
    prepared->tolerance = settings->tolerance / sqrt((double)layout.sections);

    if (prepared->transforms && prepared->bank->columns > 1) {
        prepared->energies = rb_least_energies(prepared->bank, load.kernels, &prepared->pool);
        /* Harmonics are picked by their energy over all channels, which would fail a quiet one. */
        if (load.motion->kind == ROWBAND_MOTION_STEP && prepared->bank->channels == 1 &&
            !find_harmonics(prepared, settings->tolerance))
            return false;
    }
    prepared->section = rb_pool_take(&prepared->pool, layout.sections, sizeof(rb_section));
    while (prepared->sections < layout.sections && !prepared->pool.failed) {
        size_t i = prepared->sections++;
        if (!prepare_section(prepared, &prepared->section[i], layout.range[i], &load))
            return false;
    }
    return !prepared->pool.failed;
}

rb_prepared *rb_prepare(const rb_stage_design *stage, rowband_form form,
                        const rb_settings *settings, rb_prepared *like)
{
    const rb_bank *bank = stage->bank;
    rb_settings own = *settings;
    if (stage->cyclic)
        own.block = rb_max(bank->taps, RB_MIN_BLOCK);
    bool steps = rb_motion_traits_of(stage->motion)->kind == ROWBAND_MOTION_STEP;
    size_t own_bands = steps && own.bands < bank->columns / 2 ? own.bands : RB_ALL_BANDS;
    bool transforms = worth_transforming(bank, &own), by_column = tail_goes_by_column(stage, form);
    if (like && like->block == own.block && like->own_bands == own_bands &&
        like->transforms == transforms && like->by_column == by_column) {
        atomic_fetch_add(&like->owners, 1);
        return like;
    }

    rb_prepared *prepared = malloc(sizeof *prepared);
    if (!prepared)
        return NULL;
    *prepared = (rb_prepared){.owners = 1,
                              .bank = bank,
                              .kernels = settings->kernels,
                              .block = own.block,
                              .own_bands = own_bands,
                              .transforms = transforms,
                              .by_column = by_column};
    if (prepare(prepared, stage, &own))
        return prepared;
    rb_prepared_release(prepared);
    return NULL;
}

void rb_prepared_release(rb_prepared *prepared)
{
    if (!prepared || atomic_fetch_sub(&prepared->owners, 1) > 1)
        return;
    for (size_t i = 0; i < prepared->sections; i++)
        rb_transform_release(&prepared->section[i].partitions.transform);
    rb_bank_free(prepared->harmonics.terms);
    rb_bank_free(prepared->own_bank);
    rb_pool_release(&prepared->pool);
    free(prepared);
}

size_t rb_fastest_block(const rb_design *design, const rb_settings *settings)
{
    rb_workload loads[RB_MAX_STAGES];
    for (size_t i = 0; i < design->stage_count; i++) {
        loads[i] = workload_of(&design->stages[i], settings);
        loads[i].by_column = tail_goes_by_column(&design->stages[i], design->stages[i].form);
    }
    size_t best = 0;
    double least = INFINITY;
    rb_settings trial = *settings;
    for (trial.block = 128; trial.block <= 32768; trial.block *= 2) {
        double cost = 0, frames = (double)trial.block;
        for (size_t i = 0; i < design->stage_count; i++) {
            const rb_bank *bank = loads[i].bank;
            rb_costs costs = rb_costs_of(trial.block, bank->width, 4, settings->kernels);
            if (!design->stages[i].cyclic)
                cost += worth_transforming(bank, &trial)
                            ? rb_layout_choose(&loads[i], trial.block).cost
                            : (costs.direct + 4 * costs.frame_weights + 200) / frames;
        }
        /* A longer block needs more memory, so it has to earn its place. */
        if (best == 0 || cost < 0.95 * least) {
            least = cost;
            best = trial.block;
        }
    }
    return best;
}
