#include "engine/plan/terms.h"

#include "base/numbers.h"

#include <string.h>

/* Lagrange's weights, in powers of the way across an interval. */
static const double linear[] = {1, -1, 0, 1};
static const double cubic[] = {0, -1.0 / 3, 0.5, -1.0 / 6, /**/ 1, -0.5,     -1, 0.5,
                               0, 1,        0.5, -0.5,     /**/ 0, -1.0 / 6, 0,  1.0 / 6};

void rb_terms_reach_column(rb_terms *terms, size_t column)
{
    const rb_partitions *partitions = &terms->section->partitions;
    const rb_bank *bank = terms->prepared->bank;
    size_t reached = partitions->count;
    if (bank->stored)
        reached =
            rb_divide_up(rb_taps_within(bank, column, partitions->range), partitions->range.block);
    terms->partitions = rb_max(terms->partitions, reached);
}

void rb_terms_of_interval(rb_terms *terms, size_t first)
{
    const rb_bank *bank = terms->prepared->bank;
    terms->basis = RB_NEIGHBOURS;
    terms->count = rb_bank_rows(bank);
    terms->centre = (double)first;
    terms->scale = 1;
    terms->polynomials = terms->count == 4 ? cubic : linear;
    terms->powers = terms->count;
    terms->mask = terms->prepared->least[rb_bank_resolve(bank, (int64_t)first)];
    terms->partitions = 0;
    for (size_t p = 0; p < terms->count; p++) {
        size_t column = rb_bank_resolve(bank, (int64_t)(first + p) - (terms->count == 4));
        terms->columns[p] = (int32_t)column;
        rb_terms_reach_column(terms, column);
    }
}

void rb_terms_of_cell(rb_terms *terms, const rb_cell *cell, const double *weights, size_t powers)
{
    terms->basis = RB_CELL;
    terms->count = cell->count;
    terms->centre = 0;
    terms->scale = 1;
    terms->polynomials = weights;
    terms->powers = powers;
    terms->partitions = 0;
    for (size_t p = 0; p < cell->count; p++) {
        terms->columns[p] = (int32_t)cell->column[p];
        rb_terms_reach_column(terms, cell->column[p]);
    }
    /* A tile's last columns are its shortest, and may not reach this section. */
    while (terms->section->kept && terms->count > 0 &&
           terms->section->kept[cell->column[terms->count - 1]].end == 0)
        terms->count--;
}

void rb_terms_of_segment(rb_terms *terms, const rb_segment *segment)
{
    terms->basis = RB_SEGMENT;
    terms->segment = segment;
    terms->count = segment->terms;
    terms->partitions = segment->partitions;
    terms->polynomials = segment->weights;
    terms->powers = segment->powers;
    terms->centre = ((double)segment->low + segment->high) / 2;
    terms->scale = 2 / (double)(segment->high - segment->low);
}

void rb_terms_of_harmonics(rb_terms *terms)
{
    terms->basis = RB_HARMONICS;
    terms->count = terms->prepared->harmonics.terms->columns;
    terms->partitions = terms->section->partitions.count;
    terms->mask = terms->prepared->mean;
}

double rb_term_energy(const rb_terms *terms, size_t term)
{
    if (terms->basis == RB_CELL) {
        double norm = terms->prepared->norms[terms->columns[term]];
        return norm * norm;
    }
    rb_energy energy = terms->basis == RB_HARMONICS
                           ? terms->section->harmonic_energies[term]
                           : terms->section->energies[terms->columns[term]];
    double pink = energy.pink;
    if (terms->mask.white < terms->mask.pink)
        pink *= terms->mask.white / terms->mask.pink;
    return energy.white > pink ? energy.white : pink;
}

static void harmonic_at_nodes(const rb_terms *terms, size_t term, float (*parts)[RB_ORDERS])
{
    const rb_harmonics *harmonics = &terms->prepared->harmonics;
    size_t halves = 2 * terms->prepared->bank->columns;
    uint64_t middle = (uint64_t)harmonics->band[term] * (2 * terms->phase + terms->frames - 1);
    double angle = 2 * RB_PI * (double)(middle % halves) / (double)halves;
    double even = harmonics->sine[term] ? sin(angle) : cos(angle);
    double odd = harmonics->sine[term] ? cos(angle) : -sin(angle);
    for (size_t i = 0; i < RB_ORDERS; i++) {
        parts[0][i] = (float)(2 * even * terms->section->waves[term][0][i]);
        parts[1][i] = (float)(2 * odd * terms->section->waves[term][1][i]);
    }
}

void rb_terms_at_nodes(const rb_terms *terms, const rb_block_curve *block_curve,
                       const rb_fit_tables *tables, rb_gains *gains)
{
    /* Only a segment's masks are at right angles; the errors of others may all line up. */
    bool apart = terms->basis == RB_SEGMENT;
    gains->count = terms->count - apart;
    for (size_t p = 0; p < RB_MAX_TERMS; p++)
        gains->harm[p] = 1;
    for (size_t p = 0; !apart && p < terms->count; p++)
        gains->harm[p] = (float)((double)terms->count * rb_term_energy(terms, p) + 1e-36);
    if (terms->basis == RB_HARMONICS) {
        for (size_t p = 0; p < terms->count; p++)
            harmonic_at_nodes(terms, p, gains->parts[p]);
        return;
    }
    const rb_composition composition = {.curve = block_curve->curve.coefficient,
                                        .weights = terms->polynomials,
                                        .curve_powers = block_curve->curve.terms,
                                        .weight_powers = terms->powers,
                                        .middle = block_curve->middle,
                                        .half = block_curve->half,
                                        .centre = terms->centre,
                                        .scale = terms->scale};
    terms->prepared->kernels->compose(gains, &composition, tables);
}

static void harmonic_weights(const rb_terms *terms, size_t term, float *weights)
{
    const rb_prepared *prepared = terms->prepared;
    size_t period = prepared->bank->columns, band = prepared->harmonics.band[term];
    const float *wave = prepared->circle + (prepared->harmonics.sine[term] ? period : 0);
    size_t at = (size_t)((uint64_t)band * terms->phase % period);
    for (size_t n = 0; n < terms->frames; n++) {
        weights[n] = wave[at];
        at = at + band < period ? at + band : at + band - period;
    }
}

static void keep_bands(const rb_terms *terms, float *weights)
{
    for (size_t n = 0; n < terms->frames; n++)
        terms->work[n] = weights[n];
    for (size_t row = 0; row <= 2 * terms->bands; row++)
        rb_extension_remove(terms->work, terms->band_rows + row * terms->frames, terms->frames);
    for (size_t n = 0; n < terms->frames; n++)
        weights[n] -= (float)terms->work[n];
}

void rb_term_weights(const rb_terms *terms, size_t term, float *weights)
{
    if (terms->basis == RB_TOUCHED) {
        rb_frame_weights_weights(terms->frame_weights, terms->columns[term], weights);
        for (const rb_frame_run *run = terms->direct; run < terms->direct + terms->direct_runs;
             run++)
            memset(weights + run->first, 0, (run->end - run->first) * sizeof *weights);
    } else if (terms->basis == RB_HARMONICS) {
        harmonic_weights(terms, term, weights);
    } else {
        const double *weight =
            terms->polynomials + (term - (terms->basis == RB_SEGMENT)) * terms->powers;
        terms->prepared->kernels->polynomial(terms->work, terms->coordinates, terms->frames, weight,
                                             terms->powers);
        for (size_t n = 0; n < terms->frames; n++)
            weights[n] = (float)terms->work[n];
    }
    if (terms->band_rows)
        keep_bands(terms, weights);
}
