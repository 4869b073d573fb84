#include "engine/prepare/measures.h"

#include "base/numbers.h"

#include <string.h>

#define FAINTEST 1e-18 /* an energy whose share of error single precision can still square */
#define NEAR 4         /* columns that one position can touch */

void rb_column_pyramid(const rb_pyramid *pyramid, const rb_bank *bank, size_t column,
                       size_t channel, rb_tap_range range, float *levels)
{
    memset(levels, 0, range.taps * sizeof *levels);
    rb_bank_add(bank, column, channel, range.first_tap, range.taps, 1, levels);
    rb_pyramid_build(pyramid, levels, rb_taps_within(bank, column, range));
}

static bool is_silent(const rb_bank *bank, size_t channel)
{
    for (size_t column = 0; column < bank->columns; column++)
        for (size_t k = 0; k < rb_bank_length(bank, column); k++)
            if (rb_bank_row(bank, column, channel)[k] != 0)
                return false;
    return true;
}

/* The inner products of each column with itself and the next few. `levels` holds NEAR pyramids. */
static void multiply_neighbours(const rb_bank *bank, size_t channel, const rb_pyramid *pyramid,
                                float *levels, rb_energy (*products)[NEAR])
{
    rb_tap_range all = {.taps = bank->taps};
    size_t rows = rb_bank_rows(bank), size = rb_pyramid_size(pyramid);
    for (size_t next = 0; next + 1 < bank->columns + rows; next++) {
        size_t column = next % bank->columns, length = rb_taps_within(bank, column, all);
        float *newest = levels + next % NEAR * size;
        rb_column_pyramid(pyramid, bank, column, channel, all, newest);
        for (size_t apart = 0; apart < rows && apart <= next; apart++)
            if (next - apart < bank->columns)
                products[next - apart][apart] = rb_pyramid_product(
                    pyramid, levels + (next - apart) % NEAR * size, newest, length, false);
    }
}

static rb_energy energy_at(const rb_bank *bank, double coordinate, rb_energy (*products)[NEAR])
{
    rb_column_weights columns = rb_bank_weights(bank, coordinate);
    rb_energy energy = {0, 0};
    for (size_t i = 0; i < columns.count; i++)
        for (size_t j = i; j < columns.count; j++) {
            size_t apart = columns.column[j] - columns.column[i];
            apart += columns.column[j] < columns.column[i] ? bank->columns : 0;
            double weight = (i == j ? 1 : 2) * columns.weight[i] * columns.weight[j];
            energy.white += weight * products[columns.column[i]][apart].white;
            energy.pink += weight * products[columns.column[i]][apart].pink;
        }
    return energy;
}

static rb_energy lesser(rb_energy a, rb_energy b)
{
    return (rb_energy){fmin(a.white, b.white), fmin(a.pink, b.pink)};
}

/* A deep dip could hide a zero between the points looked at. */
static bool is_steady(double least, double most)
{
    return isfinite(most) && least > 0.02 * most && least > FAINTEST;
}

static rb_energy least_energy(const rb_bank *bank, size_t interval, rb_energy (*products)[NEAR])
{
    rb_energy least = {INFINITY, INFINITY}, most = {0, 0};
    for (int eighth = 0; eighth <= 8; eighth++) {
        rb_energy energy = energy_at(bank, (double)interval + eighth / 8.0, products);
        least = lesser(least, energy);
        most = (rb_energy){fmax(most.white, energy.white), fmax(most.pink, energy.pink)};
    }
    if (!is_steady(least.white, most.white) || !is_steady(least.pink, most.pink))
        return (rb_energy){0, 0};
    return (rb_energy){0.9 * least.white, 0.9 * least.pink};
}

const rb_energy *rb_least_energies(const rb_bank *bank, double rate, const rb_kernels *kernels,
                                   rb_pool *pool)
{
    rb_pool scratch = {0};
    rb_pyramid pyramid;
    rb_pyramid_init(&pyramid, bank->taps, rate, kernels, &scratch);
    float *levels = rb_pool_take(&scratch, NEAR * rb_pyramid_size(&pyramid), sizeof *levels);
    rb_energy(*products)[NEAR] = rb_pool_take(&scratch, bank->columns, sizeof *products);
    rb_energy *energies = rb_pool_take(pool, bank->columns, sizeof *energies);
    pool->failed |= scratch.failed;
    bool heard = false;
    for (size_t channel = 0; !pool->failed && channel < bank->channels; channel++) {
        if (is_silent(bank, channel))
            continue;
        multiply_neighbours(bank, channel, &pyramid, levels, products);
        for (size_t interval = 0; interval < bank->columns; interval++) {
            rb_energy least = least_energy(bank, interval, products);
            energies[interval] = heard ? lesser(least, energies[interval]) : least;
        }
        heard = true;
    }
    rb_pool_release(&scratch);
    return energies;
}

const rb_energy *rb_column_energies(const rb_bank *bank, rb_tap_range range, double rate,
                                    const rb_kernels *kernels, rb_pool *pool)
{
    rb_pool scratch = {0};
    rb_pyramid pyramid;
    rb_pyramid_init(&pyramid, range.taps, rate, kernels, &scratch);
    float *levels = rb_pool_take(&scratch, rb_pyramid_size(&pyramid), sizeof *levels);
    rb_energy *energies = rb_pool_take(pool, bank->columns, sizeof *energies);
    pool->failed |= scratch.failed;
    for (size_t column = 0; !pool->failed && column < bank->columns; column++) {
        size_t length = rb_taps_within(bank, column, range);
        for (size_t channel = 0; length > 0 && channel < bank->channels; channel++) {
            rb_column_pyramid(&pyramid, bank, column, channel, range, levels);
            rb_energy energy = rb_pyramid_product(&pyramid, levels, levels, length, true);
            energies[column].white += energy.white;
            energies[column].pink += energy.pink;
        }
    }
    rb_pool_release(&scratch);
    return energies;
}

const float *rb_column_norms(const rb_bank *bank, const rb_kernels *kernels, rb_pool *pool)
{
    float *norms = rb_pool_take(pool, bank->columns, sizeof *norms);
    for (size_t column = 0; norms && column < bank->columns; column++) {
        for (size_t channel = 0; channel < bank->channels; channel++) {
            const float *row = rb_bank_row(bank, column, channel);
            norms[column] += kernels->dot(row, row, rb_bank_length(bank, column));
        }
        norms[column] = sqrtf(norms[column]);
    }
    return norms;
}

rb_roughness rb_roughness_of(const rb_bank *bank)
{
    if (rb_is_narrow(bank))
        return (rb_roughness){1, 2};
    double energy = 0, slope = 0, bend = 0;
    size_t each = bank->pieces ? bank->columns / bank->pieces : bank->columns;
    for (size_t column = 1; column + 1 < bank->columns; column += 1 + bank->columns / 32) {
        if (column % each == 0 || column % each == each - 1)
            continue;
        size_t start = rb_bank_start(bank, column), length = rb_bank_length(bank, column);
        for (size_t k = start; k < start + length; k += 1 + length / 4096) {
            double at = rb_bank_tap(bank, column, 0, k);
            double rise = rb_bank_tap(bank, column + 1, 0, k) - at;
            double turn = rise - (at - rb_bank_tap(bank, column - 1, 0, k));
            energy += at * at;
            slope += rise * rise;
            bend += turn * turn;
        }
    }
    if (!(energy > 0 && slope > 0 && bend > 0))
        return (rb_roughness){1, 1e-6};
    double angle = sqrt(bend / slope);
    return (rb_roughness){sqrt(slope / energy) / angle, angle};
}
