/* How a mask's energy is shared among its bands. */
#include "api/points.h"
#include "base/numbers.h"
#include "engine/engine.h"

#include <stdlib.h>

#define MAX_BLOCK_BANDS 64
/* Past these many values, evenly spread taps stand for all. */
#define MAX_BLOCK_VALUES ((size_t)1 << 19)
#define MAX_BANK_VALUES ((size_t)1 << 22)

static void to_shares(double *left_out, size_t count, double total)
{
    for (size_t k = 0; k < count; k++)
        left_out[k] = total > 0 ? left_out[k] / total : 0;
}

static bool own_bands(const rb_bank *bank, size_t count, double *left_out)
{
    size_t bands = bank->columns / 2 + 1;
    double *energies = calloc(2 * bands, sizeof *energies), rest = 0;
    size_t stride = bank->channels * bank->taps / rb_max(MAX_BANK_VALUES / bank->columns, 16) | 1;
    bool done = energies && rb_harmonics_energies(bank, stride, energies);
    for (size_t k = bands; done && k-- > 0;) {
        if (k < count)
            left_out[k] = rest;
        rest += energies[2 * k] + energies[2 * k + 1];
    }
    to_shares(left_out, count, rest);
    free(energies);
    return done;
}

static double energy_of(const double *series, size_t block)
{
    double energy = 0;
    for (size_t n = 0; n < block; n++)
        energy += series[n] * series[n];
    return energy;
}

/* Some of a mask's taps, each with its value in every frame of a block. */
typedef struct sample {
    size_t block, count;
    double *series;
    rb_pool pool;
} sample;

/* Makes room for evenly spread taps of `all`, and returns how far apart they are. */
static size_t make_room(sample *taps, size_t all)
{
    size_t stride = all / rb_max(MAX_BLOCK_VALUES / taps->block, 16) | 1;
    taps->count = rb_divide_up(all, stride);
    taps->series = rb_pool_take(&taps->pool, rb_max(taps->count, 1) * taps->block, sizeof(double));
    return stride;
}

static void sample_bank(sample *taps, const rb_bank *bank, const double *positions)
{
    rb_column_weights *frames = rb_pool_take(&taps->pool, taps->block, sizeof *frames);
    if (!frames)
        return;
    size_t first = bank->taps, end = 0;
    for (size_t n = 0; n < taps->block; n++) {
        frames[n] = rb_bank_weights(bank, rb_bank_coordinate(bank, positions[n]));
        for (size_t i = 0; i < frames[n].count; i++) {
            size_t column = frames[n].column[i];
            first = rb_min(first, rb_bank_start(bank, column));
            end = rb_max(end, rb_bank_start(bank, column) + rb_bank_length(bank, column));
        }
    }
    size_t span = end - first, stride = make_room(taps, span * bank->channels);
    for (size_t k = 0; taps->series && k < taps->count; k++)
        for (size_t n = 0; n < taps->block; n++)
            for (size_t i = 0; i < frames[n].count; i++)
                taps->series[k * taps->block + n] +=
                    frames[n].weight[i] * rb_bank_tap(bank, frames[n].column[i], k * stride / span,
                                                      first + k * stride % span);
}

static void sample_space(sample *taps, const rb_stage *stage, const double *positions)
{
    size_t length = rb_stage_taps(stage->design), channels = stage->design->bank->channels;
    float *mask = rb_pool_take(&taps->pool, length * channels, sizeof *mask);
    size_t stride = make_room(taps, length * channels);
    for (size_t n = 0; taps->series && n < taps->block; n++) {
        double point[RB_MAX_AXES];
        rb_point_at_position(stage, positions[n], point);
        for (size_t channel = 0; channel < channels; channel++)
            rb_stage_mask_at(stage->design, 0, channel, point, mask + channel * length);
        for (size_t k = 0; k < taps->count; k++)
            taps->series[k * taps->block + n] = mask[k * stride];
    }
}

static double sum_over_taps(const sample *taps, const double *rows, size_t bands, double *left_out)
{
    double total = 0;
    for (size_t k = 0; k < taps->count; k++) {
        double *series = taps->series + k * taps->block;
        total += energy_of(series, taps->block);
        for (size_t row = 0; row <= 2 * bands; row++) {
            rb_extension_remove(series, rows + row * taps->block, taps->block);
            if (row % 2 == 0)
                left_out[row / 2] += energy_of(series, taps->block);
        }
    }
    return total;
}

static bool block_bands(const rb_stage *stage, const double *positions, size_t block, size_t count,
                        double *left_out)
{
    size_t bands = rb_min(rb_min(count - 1, MAX_BLOCK_BANDS), (block - 1) / 2);
    sample taps = {.block = block};
    if (stage->design->space)
        sample_space(&taps, stage, positions);
    else
        sample_bank(&taps, stage->design->bank, positions);
    double *rows = rb_pool_take(&taps.pool, (2 * bands + 1) * block, sizeof *rows);
    bool done = !taps.pool.failed;
    if (done) {
        rb_extension_rows(rows, block, rb_next_power_of_two(block), bands);
        double total = sum_over_taps(&taps, rows, bands, left_out);
        for (size_t k = bands + 1; k < count && 2 * k < block; k++)
            left_out[k] = left_out[bands];
        to_shares(left_out, count, total);
    }
    rb_pool_release(&taps.pool);
    return done;
}

rowband_status rowband_stage_bands(const rowband_engine *engine, size_t stage,
                                   const double *positions, size_t count, double *left_out)
{
    size_t block = engine->settings.block;
    if (stage >= engine->design->stage_count || count == 0)
        return ROWBAND_ERROR_ARGUMENT;
    for (size_t n = 0; positions && n < block; n++)
        if (!isfinite(positions[n]))
            return ROWBAND_ERROR_ARGUMENT;
    for (size_t k = 0; k < count; k++)
        left_out[k] = 0;
    const rb_bank *bank = engine->design->stages[stage].bank;
    bool done = positions ? block_bands(&engine->stages[stage], positions, block, count, left_out)
                          : own_bands(bank, count, left_out);
    return done ? ROWBAND_OK : ROWBAND_ERROR_MEMORY;
}
