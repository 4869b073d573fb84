#include "engine/prepare/measures.h"

#include "base/numbers.h"

#define FAINTEST 1e-18 /* an energy whose share of error single precision can still square */

static double column_product(const rb_bank *bank, size_t channel, size_t a, size_t b,
                             const rb_kernels *kernels)
{
    if (rb_bank_start(bank, a) > rb_bank_start(bank, b))
        return column_product(bank, channel, b, a, kernels);
    size_t shift = rb_bank_start(bank, b) - rb_bank_start(bank, a);
    if (shift >= bank->width)
        return 0;
    return kernels->dot(rb_bank_row(bank, a, channel) + shift, rb_bank_row(bank, b, channel),
                        bank->width - shift);
}

static bool is_silent(const rb_bank *bank, size_t channel)
{
    for (size_t column = 0; column < bank->columns; column++)
        for (size_t k = 0; k < bank->width; k++)
            if (rb_bank_row(bank, column, channel)[k] != 0)
                return false;
    return true;
}

static double least_energy(const rb_bank *bank, size_t interval, double (*products)[4])
{
    double least = INFINITY, most = 0;
    for (int eighth = 0; eighth <= 8; eighth++) {
        rb_column_weights columns = rb_bank_weights(bank, (double)interval + eighth / 8.0);
        double energy = 0;
        for (size_t i = 0; i < columns.count; i++)
            for (size_t j = i; j < columns.count; j++) {
                size_t apart =
                    (columns.column[j] + bank->columns - columns.column[i]) % bank->columns;
                energy += (i == j ? 1 : 2) * columns.weight[i] * columns.weight[j] *
                          products[columns.column[i]][apart];
            }
        least = fmin(least, energy);
        most = fmax(most, energy);
    }
    /* A deep dip could hide a zero between the points looked at. */
    return isfinite(most) && least > 0.02 * most && least > FAINTEST ? 0.9 * least : 0;
}

const double *rb_least_energies(const rb_bank *bank, const rb_kernels *kernels, rb_pool *pool)
{
    rb_pool scratch = {0};
    double *energies = rb_pool_take(pool, bank->columns, sizeof *energies);
    double(*products)[4] = rb_pool_take(&scratch, bank->columns, sizeof *products);
    pool->failed |= scratch.failed;
    size_t heard = 0;
    for (size_t channel = 0; energies && products && channel < bank->channels; channel++) {
        if (is_silent(bank, channel))
            continue;
        for (size_t column = 0; column < bank->columns; column++)
            for (size_t apart = 0; apart < rb_bank_rows(bank); apart++)
                products[column][apart] = column_product(bank, channel, column,
                                                         (column + apart) % bank->columns, kernels);
        for (size_t interval = 0; interval < bank->columns; interval++)
            energies[interval] =
                fmin(least_energy(bank, interval, products), heard ? energies[interval] : INFINITY);
        heard++;
    }
    rb_pool_release(&scratch);
    return energies;
}

rb_roughness rb_roughness_of(const rb_bank *bank)
{
    double energy = 0, slope = 0, bend = 0;
    size_t each = bank->pieces ? bank->columns / bank->pieces : bank->columns;
    for (size_t column = 1; column + 1 < bank->columns; column += 1 + bank->columns / 32) {
        if (column % each == 0 || column % each == each - 1)
            continue;
        const float *before = rb_bank_row(bank, column - 1, 0), *at = rb_bank_row(bank, column, 0);
        const float *after = rb_bank_row(bank, column + 1, 0);
        for (size_t k = 0; k < bank->width; k++) {
            double rise = (double)after[k] - at[k], turn = rise - ((double)at[k] - before[k]);
            energy += (double)at[k] * at[k];
            slope += rise * rise;
            bend += turn * turn;
        }
    }
    if (bank->starts || !(energy > 0 && slope > 0 && bend > 0))
        return (rb_roughness){1, bank->starts ? 2 : 1e-6};
    double angle = sqrt(bend / slope);
    return (rb_roughness){sqrt(slope / energy) / angle, angle};
}
