#include "engine/filter.h"

#include "base/numbers.h"

#include <stdlib.h>

#define SMALL_SPECTRA 128e6 /* bytes that are spent without a second thought */

static rb_workload workload_of(const rb_stage_design *stage, const rb_settings *settings)
{
    return (rb_workload){.bank = stage->bank,
                         .motion = rb_motion_traits_of(stage->motion),
                         .kernels = settings->kernels,
                         .roughness = rb_survey_roughness(stage->bank),
                         .tolerance = settings->tolerance,
                         .one_level = stage->bank->starts != NULL};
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

static bool is_blind(const rb_stage_design *stage, rowband_form form)
{
    rowband_motion_kind kind = rb_motion_traits_of(stage->motion)->kind;
    bool scripted = !rb_motion_runs(kind) && kind != ROWBAND_MOTION_CONTROL;
    return form == ROWBAND_COMB && stage->bank->columns > 1 &&
           (!scripted || (stage->bank->columns == 2 && kind != ROWBAND_MOTION_STILL));
}

static bool find_harmonics(rb_filter *filter, double tolerance)
{
    size_t period = filter->bank->columns;
    if (!rb_harmonics_find(&filter->harmonics, filter->bank, tolerance / 2))
        return false;
    if (filter->harmonics.terms)
        filter->circle = rb_pool_take(&filter->pool, 2 * period, sizeof(float));
    for (size_t n = 0; filter->circle && n < period; n++) {
        filter->circle[n] = (float)cos(2 * RB_PI * (double)n / (double)period);
        filter->circle[period + n] = (float)sin(2 * RB_PI * (double)n / (double)period);
    }
    return true;
}

static void prepare_harmonics(rb_filter *filter, rb_section *section)
{
    const rb_harmonics *harmonics = &filter->harmonics;
    size_t terms = harmonics->terms->columns;
    section->harmonics = rb_columns_of(&section->partitions, harmonics->terms, &filter->pool);
    section->waves = rb_pool_take(&filter->pool, terms, sizeof *section->waves);
    double half_block = (double)(section->partitions.extent.block - 1) / 2;
    for (size_t p = 0; section->waves && p < terms; p++)
        for (size_t i = 0; i < RB_ORDERS; i++) {
            double angle = 2 * RB_PI * (double)harmonics->band[p] * half_block *
                           section->full_fit.nodes[i] / (double)filter->bank->columns;
            section->waves[p][0][i] = cos(angle);
            section->waves[p][1][i] = sin(angle);
        }
}

static bool prepare_section(rb_filter *filter, rb_section *section, rb_extent extent,
                            const rb_workload *load)
{
    const rb_bank *bank = filter->bank;
    size_t bins = rb_next_power_of_two(extent.block);
    rb_partitions *partitions = &section->partitions;
    *partitions = (rb_partitions){.extent = extent,
                                  .count = rb_divide_up(extent.taps, extent.block),
                                  .channels = bank->channels};
    section->costs = rb_costs_of(extent.block, rb_min(extent.taps, bank->width), rb_bank_rows(bank),
                                 load->kernels);
    if (!filter->transforms)
        return true;
    if (!rb_transform_init(&partitions->transform, bins, load->kernels))
        return false;
    section->columns = rb_columns_of(partitions, bank, &filter->pool);
    if (bank->columns == 1 || (filter->blind && extent.first_tap > 0) || filter->pool.failed)
        return true;
    rb_extension_init(&section->quick_fit, RB_ORDERS / 2, extent.block, bins);
    rb_extension_init(&section->full_fit, RB_ORDERS, extent.block, bins);
    rb_curve_fitter_init(&section->fitter, extent.block, load->kernels, &filter->pool);
    if (filter->harmonics.terms)
        prepare_harmonics(filter, section);
    else
        rb_atlas_init(&section->atlas, partitions, load, filter->energies, filter->tolerance,
                      &filter->pool);
    return true;
}

static bool prepare(rb_filter *filter, const rb_stage_design *stage, const rb_settings *settings)
{
    if (filter->own_bands != RB_ALL_BANDS)
        filter->bank = filter->own_bank = rb_harmonics_keep(stage->bank, filter->own_bands);
    if (!filter->bank)
        return false;
    rb_workload load = workload_of(stage, settings);
    load.bank = filter->bank;
    load.by_column = filter->blind;
    load.one_level |= !filter->transforms;
    rb_layout layout = rb_layout_choose(&load, filter->block);
    /* Levels have no tap in common, so their errors add as energies. */
    filter->tolerance = settings->tolerance / sqrt((double)layout.levels);

    if (filter->transforms && filter->bank->columns > 1) {
        filter->energies = rb_survey_energies(filter->bank, load.kernels, &filter->pool);
        /* Harmonics are picked by their energy over all channels, which would fail a quiet one. */
        if (load.motion->kind == ROWBAND_MOTION_STEP && filter->bank->channels == 1 &&
            !find_harmonics(filter, settings->tolerance))
            return false;
    }
    filter->section = rb_pool_take(&filter->pool, layout.levels, sizeof(rb_section));
    while (filter->levels < layout.levels && !filter->pool.failed) {
        size_t level = filter->levels++;
        if (!prepare_section(filter, &filter->section[level], layout.extent[level], &load))
            return false;
    }
    return !filter->pool.failed;
}

rb_filter *rb_filter_new(const rb_stage_design *stage, rowband_form form,
                         const rb_settings *settings, rb_filter *like)
{
    const rb_bank *bank = stage->bank;
    rb_settings own = *settings;
    if (stage->cyclic)
        own.block = rb_max(bank->taps, RB_MIN_BLOCK);
    bool steps = rb_motion_traits_of(stage->motion)->kind == ROWBAND_MOTION_STEP;
    size_t own_bands = steps && own.bands < bank->columns / 2 ? own.bands : RB_ALL_BANDS;
    bool transforms = worth_transforming(bank, &own), blind = is_blind(stage, form);
    if (like && like->block == own.block && like->own_bands == own_bands &&
        like->transforms == transforms && like->blind == blind) {
        atomic_fetch_add(&like->owners, 1);
        return like;
    }

    rb_filter *filter = malloc(sizeof *filter);
    if (!filter)
        return NULL;
    *filter = (rb_filter){.owners = 1,
                          .bank = bank,
                          .block = own.block,
                          .own_bands = own_bands,
                          .transforms = transforms,
                          .blind = blind};
    if (prepare(filter, stage, &own))
        return filter;
    rb_filter_release(filter);
    return NULL;
}

void rb_filter_release(rb_filter *filter)
{
    if (!filter || atomic_fetch_sub(&filter->owners, 1) > 1)
        return;
    for (size_t level = 0; level < filter->levels; level++)
        rb_transform_release(&filter->section[level].partitions.transform);
    rb_bank_free(filter->harmonics.terms);
    rb_bank_free(filter->own_bank);
    rb_pool_release(&filter->pool);
    free(filter);
}

size_t rb_fastest_block(const rb_design *design, const rb_settings *settings)
{
    rb_workload loads[RB_MAX_STAGES];
    for (size_t i = 0; i < design->stage_count; i++) {
        loads[i] = workload_of(&design->stages[i], settings);
        loads[i].by_column = is_blind(&design->stages[i], design->stages[i].form);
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
                            : (costs.direct + 4 * costs.blends + 200) / frames;
        }
        /* A longer block needs more memory, so it has to earn its place. */
        if (best == 0 || cost < 0.95 * least) {
            least = cost;
            best = trial.block;
        }
    }
    return best;
}
