#include "engine/terms.h"

#include "base/numbers.h"

/* Lagrange's weights, in powers of the way across a cell. */
static const double linear[2][4] = {{1, -1}, {0, 1}};
static const double cubic[4][4] = {
    {0, -1.0 / 3, 0.5, -1.0 / 6}, {1, -0.5, -1, 0.5}, {0, 1, 0.5, -0.5}, {0, -1.0 / 6, 0, 1.0 / 6}};

void rb_terms_of_cell(rb_plan *plan, size_t cell)
{
    const rb_bank *bank = plan->filter->bank;
    plan->basis = RB_CELL;
    plan->terms = rb_bank_rows(bank);
    plan->centre = (double)cell;
    plan->scale = 1;
    for (size_t p = 0; p < plan->terms; p++)
        plan->columns[p] = (int32_t)rb_bank_resolve(bank, (int64_t)(cell + p) - (plan->terms == 4));
}

void rb_terms_of_segment(rb_plan *plan, const rb_segment *segment)
{
    plan->basis = RB_SEGMENT;
    plan->segment = segment;
    plan->terms = segment->terms;
    plan->centre = ((double)segment->low + segment->high) / 2;
    plan->scale = 2 / (double)(segment->high - segment->low);
}

const float *rb_term_spectra(const rb_plan *plan, size_t term)
{
    const rb_section *section = plan->section;
    size_t size = rb_spectra_size(&section->partitions);
    if (plan->basis == RB_SEGMENT)
        return plan->segment->spectra + term * size;
    if (plan->basis == RB_HARMONICS)
        return section->harmonics.spectra + term * size;
    return section->columns.spectra + (size_t)plan->columns[term] * size;
}

double rb_term_norm(const rb_plan *plan, size_t term)
{
    if (plan->basis == RB_SEGMENT)
        return plan->segment->norms[term];
    if (plan->basis == RB_HARMONICS)
        return plan->section->harmonics.norms[term];
    return plan->section->columns.norms[plan->columns[term]];
}

static void evaluate(const rb_plan *plan, size_t term, const double *at, size_t count,
                     double *weights)
{
    const rb_kernels *kernels = plan->section->fitter.kernels;
    if (plan->basis == RB_SEGMENT)
        kernels->polynomial(weights, at, count, plan->section->atlas.chebyshev[term], term + 1);
    else
        kernels->polynomial(weights, at, count, plan->terms == 4 ? cubic[term] : linear[term],
                            plan->terms);
}

void rb_term_at_nodes(const rb_plan *plan, size_t term, const double *at, double *weights)
{
    if (plan->basis != RB_HARMONICS) {
        evaluate(plan, term, at, RB_NODES, weights);
        return;
    }
    const rb_harmonics *harmonics = &plan->filter->harmonics;
    size_t halves = 2 * plan->filter->bank->columns;
    uint64_t middle = (uint64_t)harmonics->band[term] * (2 * plan->phase + plan->frames - 1);
    double angle = 2 * RB_PI * (double)(middle % halves) / (double)halves;
    double even = harmonics->sine[term] ? sin(angle) : cos(angle);
    double odd = harmonics->sine[term] ? cos(angle) : -sin(angle);
    for (size_t i = 0; i < RB_NODES; i++)
        weights[i] =
            even * plan->section->waves[term][0][i] + odd * plan->section->waves[term][1][i];
}

static void harmonic_weights(const rb_plan *plan, size_t term, float *weights)
{
    const rb_filter *filter = plan->filter;
    size_t period = filter->bank->columns, band = filter->harmonics.band[term];
    const float *wave = filter->circle + (filter->harmonics.sine[term] ? period : 0);
    size_t at = (size_t)((uint64_t)band * plan->phase % period);
    for (size_t n = 0; n < plan->frames; n++) {
        weights[n] = wave[at];
        at = at + band < period ? at + band : at + band - period;
    }
}

static void keep_bands(const rb_plan *plan, float *weights)
{
    for (size_t n = 0; n < plan->frames; n++)
        plan->work[n] = weights[n];
    for (size_t row = 0; row <= 2 * plan->bands; row++)
        rb_extension_remove(plan->work, plan->band_rows + row * plan->frames, plan->frames);
    for (size_t n = 0; n < plan->frames; n++)
        weights[n] -= (float)plan->work[n];
}

void rb_term_weights(const rb_plan *plan, size_t term, float *weights)
{
    if (plan->basis == RB_TOUCHED) {
        rb_blends_weights(&plan->blends, plan->columns[term], weights);
    } else if (plan->basis == RB_HARMONICS) {
        harmonic_weights(plan, term, weights);
    } else {
        evaluate(plan, term, plan->coordinates, plan->frames, plan->work);
        for (size_t n = 0; n < plan->frames; n++)
            weights[n] = (float)plan->work[n];
    }
    if (plan->band_rows)
        keep_bands(plan, weights);
}
