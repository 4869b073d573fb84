#include "engine/prepare/harmonics.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/planner.h"

#include <fftw3.h>
#include <stdlib.h>

/* The DFT of one tap at a time, along the columns. */
typedef struct analyser {
    const rb_bank *bank;
    size_t count;    /* of a_k and b_k */
    double *series;  /* the tap in each column */
    double *results; /* real and imaginary parts in turn */
    fftw_plan there, back;
    rb_pool pool;
} analyser;

static size_t coefficient_count(const rb_bank *bank)
{
    return 2 * (bank->columns / 2 + 1);
}

static bool analyser_init(analyser *a, const rb_bank *bank)
{
    *a = (analyser){.bank = bank, .count = coefficient_count(bank)};
    a->series = rb_pool_take(&a->pool, bank->columns, sizeof(double));
    a->results = rb_pool_take(&a->pool, a->count, sizeof(double));
    if (a->pool.failed)
        return false;
    fftw_complex *bins = (fftw_complex *)a->results;
    rb_planner_make_safe();
    a->there = fftw_plan_dft_r2c_1d((int)bank->columns, a->series, bins, FFTW_ESTIMATE);
    a->back = fftw_plan_dft_c2r_1d((int)bank->columns, bins, a->series, FFTW_ESTIMATE);
    return a->there && a->back;
}

static void analyser_release(analyser *a)
{
    if (a->there)
        fftw_destroy_plan(a->there);
    if (a->back)
        fftw_destroy_plan(a->back);
    rb_pool_release(&a->pool);
}

/* `index` counts the taps of one channel after another. */
static float *tap_of(const rb_bank *bank, size_t column, size_t index)
{
    return rb_bank_row(bank, column, index / bank->taps) + index % bank->taps;
}

static void analyse(analyser *a, size_t index)
{
    const rb_bank *bank = a->bank;
    size_t channel = index / bank->taps, tap = index % bank->taps;
    for (size_t column = 0; column < bank->columns; column++)
        a->series[column] = rb_bank_tap(bank, column, channel, tap) / (double)bank->columns;
    fftw_execute(a->there);
}

/* The w_k of the lemma. */
static double weight_of(const rb_bank *bank, size_t band)
{
    return band == 0 || 2 * band == bank->columns ? 1 : 2;
}

bool rb_harmonics_energies(const rb_bank *bank, size_t stride, double *energies)
{
    analyser a;
    bool ready = analyser_init(&a, bank);
    for (size_t i = 0; i < a.count; i++)
        energies[i] = 0;
    for (size_t index = 0; ready && index < bank->channels * bank->taps; index += stride) {
        analyse(&a, index);
        for (size_t i = 0; i < a.count; i++)
            energies[i] += weight_of(bank, i / 2) * a.results[i] * a.results[i];
    }
    analyser_release(&a);
    return ready;
}

/* Picks the largest until the rest may be left out. Returns how many, or 0 if too many. */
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
        if (terms == RB_MAX_TERMS)
            return 0;
        harmonics->band[terms] = largest / 2;
        harmonics->sine[terms] = largest % 2;
        energies[largest] = 0;
    }
}

static bool extract_terms(rb_harmonics *harmonics, const rb_bank *bank, size_t terms)
{
    analyser a;
    if (analyser_init(&a, bank))
        harmonics->terms = rb_bank_new(bank->taps, terms, bank->channels, bank->taps, NULL);
    for (size_t index = 0; harmonics->terms && index < bank->channels * bank->taps; index++) {
        analyse(&a, index);
        for (size_t p = 0; p < terms; p++) {
            const double *bin = a.results + 2 * harmonics->band[p];
            *tap_of(harmonics->terms, p, index) = (float)(weight_of(bank, harmonics->band[p]) *
                                                          (harmonics->sine[p] ? -bin[1] : bin[0]));
        }
    }
    analyser_release(&a);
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
    analyser a;
    rb_bank *kept = NULL;
    if (analyser_init(&a, bank))
        kept = rb_bank_new(bank->taps, bank->columns, bank->channels, bank->taps, NULL);
    if (kept) {
        kept->origin = bank->origin;
        kept->interpolation = bank->interpolation;
        kept->edge = bank->edge;
    }
    for (size_t index = 0; kept && index < bank->channels * bank->taps; index++) {
        analyse(&a, index);
        for (size_t i = 2 * last + 2; i < a.count; i++)
            a.results[i] = 0;
        fftw_execute(a.back);
        for (size_t column = 0; column < bank->columns; column++)
            *tap_of(kept, column, index) = (float)a.series[column];
    }
    analyser_release(&a);
    return kept;
}
