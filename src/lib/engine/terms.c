#include "engine/terms.h"

#include "base/numbers.h"

/* Lagrange's weights, in powers of the way across a cell. */
static const double linear[] = {1, -1, 0, 1};
static const double cubic[] = {0, -1.0 / 3, 0.5, -1.0 / 6, /**/ 1, -0.5,     -1, 0.5,
                               0, 1,        0.5, -0.5,     /**/ 0, -1.0 / 6, 0,  1.0 / 6};

void rb_terms_of_cell(rb_plan *plan, size_t cell)
{
    const rb_bank *bank = plan->filter->bank;
    plan->basis = RB_CELL;
    plan->terms = rb_bank_rows(bank);
    plan->centre = (double)cell;
    plan->scale = 1;
    plan->weights = plan->terms == 4 ? cubic : linear;
    plan->powers = plan->terms;
    for (size_t p = 0; p < plan->terms; p++)
        plan->columns[p] = (int32_t)rb_bank_resolve(bank, (int64_t)(cell + p) - (plan->terms == 4));
}

void rb_terms_of_segment(rb_plan *plan, const rb_segment *segment)
{
    plan->basis = RB_SEGMENT;
    plan->segment = segment;
    plan->terms = segment->terms;
    plan->weights = segment->weights;
    plan->powers = segment->powers;
    plan->centre = ((double)segment->low + segment->high) / 2;
    plan->scale = 2 / (double)(segment->high - segment->low);
}

double rb_term_norm(const rb_plan *plan, size_t term)
{
    if (plan->basis == RB_HARMONICS)
        return plan->section->harmonics.norms[term];
    return plan->section->columns.norms[plan->columns[term]];
}

static void harmonic_at_nodes(const rb_plan *plan, size_t term, float (*parts)[RB_ORDERS])
{
    const rb_harmonics *harmonics = &plan->filter->harmonics;
    size_t halves = 2 * plan->filter->bank->columns;
    uint64_t middle = (uint64_t)harmonics->band[term] * (2 * plan->phase + plan->frames - 1);
    double angle = 2 * RB_PI * (double)(middle % halves) / (double)halves;
    double even = harmonics->sine[term] ? sin(angle) : cos(angle);
    double odd = harmonics->sine[term] ? cos(angle) : -sin(angle);
    for (size_t i = 0; i < RB_ORDERS; i++) {
        parts[0][i] = (float)(2 * even * plan->section->waves[term][0][i]);
        parts[1][i] = (float)(2 * odd * plan->section->waves[term][1][i]);
    }
}

void rb_terms_at_nodes(const rb_plan *plan, const rb_fit_tables *tables, rb_gains *gains)
{
    /* Only a segment's filters are at right angles; the errors of others may all line up. */
    bool apart = plan->basis == RB_SEGMENT;
    gains->count = plan->terms - apart;
    for (size_t p = 0; p < RB_MAX_TERMS; p++)
        gains->harm[p] = 1;
    for (size_t p = 0; !apart && p < plan->terms; p++) {
        double norm = rb_term_norm(plan, p);
        gains->harm[p] = (float)((double)plan->terms * norm * norm + 1e-36);
    }
    if (plan->basis == RB_HARMONICS) {
        for (size_t p = 0; p < plan->terms; p++)
            harmonic_at_nodes(plan, p, gains->parts[p]);
        return;
    }
    const rb_course *course = &plan->course;
    const rb_composition composition = {.curve = course->curve.coefficient,
                                        .weights = plan->weights,
                                        .curve_powers = course->curve.terms,
                                        .weight_powers = plan->powers,
                                        .middle = course->middle,
                                        .half = course->half,
                                        .centre = plan->centre,
                                        .scale = plan->scale};
    plan->section->fitter.kernels->compose(gains, &composition, tables);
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
        const double *weight = plan->weights + (term - (plan->basis == RB_SEGMENT)) * plan->powers;
        plan->section->fitter.kernels->polynomial(plan->work, plan->coordinates, plan->frames,
                                                  weight, plan->powers);
        for (size_t n = 0; n < plan->frames; n++)
            weights[n] = (float)plan->work[n];
    }
    if (plan->band_rows)
        keep_bands(plan, weights);
}
