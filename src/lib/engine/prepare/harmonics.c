/* Finds the bands of a periodic bank, one tap at a time (matrix/bands.h), so that the whole
 * response matrix is never in memory. A first pass adds up the energy of each band's cosine part
 * a_k and sine part b_k. If a few of them hold nearly all of it, a second pass keeps those. */
#include "engine/prepare/harmonics.h"

#include "matrix/bands.h"

#include <stdlib.h>

/* How many a_k and b_k there are. */
static size_t coefficient_count(const rb_bank *bank)
{
    return 2 * (bank->columns / 2 + 1);
}

/* `index` counts the taps of one channel after another. */
static float *tap_of(const rb_bank *bank, size_t column, size_t index)
{
    return rb_bank_row(bank, column, index / bank->taps) + index % bank->taps;
}

/* Leaves that tap of every band in transform->in_bands. */
static void find_bands_of_tap(rb_band_transform *transform, const rb_bank *bank, size_t index)
{
    size_t channel = index / bank->taps, tap = index % bank->taps;
    for (size_t column = 0; column < bank->columns; column++)
        transform->in_columns[column] = rb_bank_tap(bank, column, channel, tap);
    rb_columns_to_bands(transform);
}

bool rb_harmonics_energies(const rb_bank *bank, size_t stride, double *energies)
{
    rb_band_transform transform;
    bool ready = rb_band_transform_init(&transform, bank->columns);
    for (size_t i = 0; i < coefficient_count(bank); i++)
        energies[i] = 0;
    for (size_t index = 0; ready && index < bank->channels * bank->taps; index += stride) {
        find_bands_of_tap(&transform, bank, index);
        for (size_t k = 0; k < transform.bands; k++) {
            double weight = rb_band_weight(k, bank->columns);
            double complex value = transform.in_bands[k];
            energies[2 * k] += weight * creal(value) * creal(value);
            energies[2 * k + 1] += weight * cimag(value) * cimag(value);
        }
    }
    rb_band_transform_release(&transform);
    return ready;
}

/* Picks the a_k and b_k with most energy until what is left is within the tolerance. Returns how
 * many, or 0 if that would take more than RB_MAX_HARMONICS. */
static size_t pick_terms(rb_harmonics *harmonics, double *energies, size_t count, double tolerance)
{
    for (size_t terms = 0;; terms++) {
        size_t largest = 0;
        double rest = 0;
        for (size_t i = 0; i < count; i++) {
            rest += energies[i];
            largest = energies[i] > energies[largest] ? i : largest;
        }
        if (terms == 0)
            harmonics->energy = rest;
        else if (rest <= tolerance * tolerance * harmonics->energy)
            return terms;
        if (terms == RB_MAX_HARMONICS)
            return 0;
        harmonics->band[terms] = largest / 2;
        harmonics->sine[terms] = largest % 2;
        energies[largest] = 0;
    }
}

static bool extract_terms(rb_harmonics *harmonics, const rb_bank *bank, size_t terms)
{
    rb_band_transform transform;
    if (rb_band_transform_init(&transform, bank->columns))
        harmonics->terms = rb_bank_new(bank->taps, terms, bank->channels, bank->taps, NULL);
    for (size_t index = 0; harmonics->terms && index < bank->channels * bank->taps; index++) {
        find_bands_of_tap(&transform, bank, index);
        for (size_t p = 0; p < terms; p++) {
            size_t k = harmonics->band[p];
            double complex value = rb_band_weight(k, bank->columns) * transform.in_bands[k];
            *tap_of(harmonics->terms, p, index) =
                (float)(harmonics->sine[p] ? -cimag(value) : creal(value));
        }
    }
    rb_band_transform_release(&transform);
    return harmonics->terms != NULL;
}

bool rb_harmonics_find(rb_harmonics *harmonics, const rb_bank *bank, double tolerance)
{
    *harmonics = (rb_harmonics){0};
    size_t count = coefficient_count(bank);
    double *energies = calloc(count, sizeof *energies);
    bool done = energies && rb_harmonics_energies(bank, 1, energies);
    size_t terms = done ? pick_terms(harmonics, energies, count, tolerance) : 0;
    free(energies);
    return terms > 0 && terms <= bank->columns ? extract_terms(harmonics, bank, terms) : done;
}

rb_bank *rb_harmonics_keep(const rb_bank *bank, size_t last)
{
    rb_band_transform transform;
    rb_bank *kept = NULL;
    if (rb_band_transform_init(&transform, bank->columns))
        kept = rb_bank_new(bank->taps, bank->columns, bank->channels, bank->taps, NULL);
    if (kept) {
        kept->origin = bank->origin;
        kept->interpolation = bank->interpolation;
        kept->edge = bank->edge;
    }
    for (size_t index = 0; kept && index < bank->channels * bank->taps; index++) {
        find_bands_of_tap(&transform, bank, index);
        for (size_t k = last + 1; k < transform.bands; k++)
            transform.in_bands[k] = 0;
        rb_bands_to_columns(&transform);
        for (size_t column = 0; column < bank->columns; column++)
            *tap_of(kept, column, index) = (float)transform.in_columns[column];
    }
    rb_band_transform_release(&transform);
    return kept;
}
