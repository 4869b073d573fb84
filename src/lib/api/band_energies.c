/* How a mask's energy is shared among its bands. */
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

/* One tap's value in each frame. */
static void follow_tap(const rb_bank *bank, const rb_column_weights *frames, size_t block,
                       size_t channel, size_t tap, double *series)
{
    for (size_t n = 0; n < block; n++) {
        series[n] = 0;
        for (size_t i = 0; i < frames[n].count; i++)
            series[n] += frames[n].weight[i] * rb_bank_tap(bank, frames[n].column[i], channel, tap);
    }
}

static double sum_over_taps(const rb_bank *bank, const rb_column_weights *frames, size_t block,
                            const double *rows, size_t bands, double *series, double *left_out)
{
    size_t first = bank->taps, end = 0;
    for (size_t n = 0; n < block; n++)
        for (size_t i = 0; i < frames[n].count; i++) {
            size_t column = frames[n].column[i];
            first = rb_min(first, rb_bank_start(bank, column));
            end = rb_max(end, rb_bank_start(bank, column) + rb_bank_length(bank, column));
        }
    size_t span = end - first, all = span * bank->channels;
    size_t stride = all / rb_max(MAX_BLOCK_VALUES / block, 64) | 1;
    double total = 0;
    for (size_t index = 0; index < all; index += stride) {
        follow_tap(bank, frames, block, index / span, first + index % span, series);
        total += energy_of(series, block);
        for (size_t row = 0; row <= 2 * bands; row++) {
            rb_extension_remove(series, rows + row * block, block);
            if (row % 2 == 0)
                left_out[row / 2] += energy_of(series, block);
        }
    }
    return total;
}

static bool block_bands(const rb_bank *bank, const double *positions, size_t block, size_t count,
                        double *left_out)
{
    size_t bands = rb_min(rb_min(count - 1, MAX_BLOCK_BANDS), (block - 1) / 2);
    rb_pool pool = {0};
    rb_column_weights *frames = rb_pool_take(&pool, block, sizeof *frames);
    double *rows = rb_pool_take(&pool, (2 * bands + 1) * block, sizeof *rows);
    double *series = rb_pool_take(&pool, block, sizeof *series);
    bool done = !pool.failed;
    if (done) {
        for (size_t n = 0; n < block; n++)
            frames[n] = rb_bank_weights(bank, rb_bank_coordinate(bank, positions[n]));
        rb_extension_rows(rows, block, rb_next_power_of_two(block), bands);
        double total = sum_over_taps(bank, frames, block, rows, bands, series, left_out);
        for (size_t k = bands + 1; k < count && 2 * k < block; k++)
            left_out[k] = left_out[bands];
        to_shares(left_out, count, total);
    }
    rb_pool_release(&pool);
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
    bool done = positions ? block_bands(bank, positions, block, count, left_out)
                          : own_bands(bank, count, left_out);
    return done ? ROWBAND_OK : ROWBAND_ERROR_MEMORY;
}
