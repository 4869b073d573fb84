#include "engine/prepare/segment.h"

#include "base/numbers.h"

#include <string.h>

#define NODES ((size_t)RB_SEGMENT_NODES)
#define LEAST_SPARE 0.3  /* of the error, for the stencils */
#define FAINTEST 1e-34   /* an energy that single precision still holds */
#define POWERS_SHARE 0.1 /* of the error, for the powers that the weights leave out */

void rb_segmenter_init(rb_segmenter *segmenter, const rb_partitions *partitions,
                       const rb_bank *bank, const double *energies, double tolerance,
                       rb_pool *scratch)
{
    size_t size = rb_section_taps_size(partitions);
    *segmenter = (rb_segmenter){.partitions = partitions,
                                .bank = bank,
                                .energies = energies,
                                .tolerance = tolerance,
                                .size = size};
    segmenter->mask = rb_pool_take(scratch, size, sizeof(float));
    segmenter->series = rb_pool_take(scratch, NODES * size, sizeof(float));
    segmenter->basis[0] = segmenter->series;
    segmenter->work = rb_pool_take(scratch, 3 * rb_spectrum_size(partitions), sizeof(float));
}

static double dot(const rb_segmenter *s, const float *a, const float *b)
{
    return s->partitions->transform.kernels->dot(a, b, s->size);
}

static void add(const rb_segmenter *s, float *to, const float *from, double gain)
{
    s->partitions->transform.kernels->add_scaled(to, from, (float)gain, s->size);
}

/* Takes basis mask p's share out of another, and returns it. */
static double take_out(const rb_segmenter *s, float *mask, size_t p)
{
    double share = dot(s, mask, s->basis[p]);
    add(s, mask, s->basis[p], -share);
    return share;
}

static double node(size_t index)
{
    return cos(RB_PI * ((double)index + 0.5) / NODES);
}

static void chebyshev_values(double x, double *values, size_t count)
{
    for (size_t d = 0; d < count; d++)
        values[d] = d == 0 ? 1 : d == 1 ? x : 2 * x * values[d - 1] - values[d - 2];
}

static void mask_at(const rb_segmenter *s, const rb_segment *segment, double x)
{
    double coordinate = segment->low + (x + 1) / 2 * (segment->high - segment->low);
    rb_column_weights columns = rb_bank_weights(s->bank, coordinate);
    rb_interpolate_taps(s->partitions, s->bank, &columns, s->mask);
}

/* The Chebyshev series of the stretch, and the energy of each of its terms. */
static void expand(const rb_segmenter *s, const rb_segment *segment, double *energies)
{
    memset(s->series, 0, NODES * s->size * sizeof(float));
    for (size_t i = 0; i < NODES; i++) {
        double values[NODES];
        chebyshev_values(node(i), values, NODES);
        mask_at(s, segment, node(i));
        for (size_t d = 0; d < NODES; d++)
            add(s, s->series + d * s->size, s->mask, values[d] * (d ? 2 : 1) / NODES);
    }

    for (size_t d = 0; d < NODES; d++)
        energies[d] = dot(s, s->series + d * s->size, s->series + d * s->size);
}

/* Makes basis mask p of the largest that is left of the series, and takes it out of the rest. */
static bool add_basis_mask(rb_segmenter *s, size_t p, size_t powers, double *energies)
{
    size_t largest = 1;
    for (size_t d = 2; d < powers; d++)
        largest = energies[d] > energies[largest] ? d : largest;
    if (!(energies[largest] > FAINTEST))
        return false;
    /* Once more, since the rounding that is left leans towards the earlier ones. */
    float *made = s->series + largest * s->size;
    for (size_t earlier = 1; earlier < p; earlier++)
        s->share[earlier][largest] += take_out(s, made, earlier);
    double norm = sqrt(dot(s, made, made));
    for (size_t k = 0; k < s->size; k++)
        made[k] *= (float)(1 / norm);
    s->basis[p] = made;
    memset(s->share[p], 0, sizeof s->share[p]);
    s->share[p][largest] = norm;
    energies[largest] = 0;
    for (size_t d = 1; d < powers; d++) {
        float *term = s->series + d * s->size;
        if (energies[d] > 0) {
            s->share[p][d] = take_out(s, term, p);
            energies[d] = dot(s, term, term);
        }
    }
    return true;
}

/* The least that the terms leave of the allowed error, at any column and between any two, and at
 * the nodes if they lie closer. */
static double measure(const rb_segmenter *s, const rb_segment *segment, size_t terms,
                      double allowed)
{
    size_t halves = 2 * (size_t)(segment->high - segment->low);
    size_t points = halves + 1 + (halves < 4 * NODES ? NODES : 0);
    double least = allowed, enough = LEAST_SPARE * allowed;
    for (size_t i = 0; i < points && least >= enough; i++) {
        double x = i <= halves ? 2 * (double)i / (double)halves - 1 : node(i - halves - 1);
        double values[NODES], along = 0;
        chebyshev_values(x, values, segment->powers);
        mask_at(s, segment, x);
        add(s, s->mask, s->basis[0], -1);
        for (size_t p = 1; p < terms; p++) {
            double weight = 0;
            for (size_t d = 1; d < segment->powers; d++)
                weight += s->share[p][d] * values[d];
            add(s, s->mask, s->basis[p], -weight);
        }
        for (size_t p = 1; p < terms; p++) {
            double share = dot(s, s->mask, s->basis[p]);
            along += share * share;
        }
        double across = dot(s, s->mask, s->mask) - along;
        double spare = sqrt(allowed * allowed - across) - sqrt(along);
        least = spare >= least ? least : spare;
    }
    return least;
}

static double sum_of(const double *values, size_t from, size_t to)
{
    double sum = 0;
    for (size_t i = from; i < to; i++)
        sum += values[i];
    return sum;
}

static void analyse(rb_segmenter *s, rb_segment *segment, size_t most_terms)
{
    double energy = INFINITY, energies[NODES];
    for (size_t interval = (size_t)segment->low; interval < (size_t)segment->high; interval++)
        energy = fmin(energy, s->energies[interval]);
    double room = s->tolerance * s->tolerance * energy, allowed = sqrt(room);
    if (!(allowed > 0))
        return;
    expand(s, segment, energies);
    size_t powers = NODES;
    while (powers > 2 && sum_of(energies, powers - 1, NODES) <= POWERS_SHARE * POWERS_SHARE * room)
        powers--;
    if (!(sum_of(energies, NODES - 2, NODES) <= room))
        return;
    segment->powers = (uint16_t)powers;
    for (size_t d = 1; d < powers; d++)
        segment->slope +=
            (float)((double)(2 * d * d) * sqrt(energies[d])) / (segment->high - segment->low);
    for (size_t terms = 1, tries = 0; terms <= most_terms && tries < 2; terms++) {
        if (terms > 1 && !add_basis_mask(s, terms - 1, powers, energies))
            return;
        if (!(sum_of(energies, 1, NODES) <= room))
            continue;
        tries++;
        double spare = measure(s, segment, terms, allowed);
        if (spare >= LEAST_SPARE * allowed) {
            segment->terms = (uint16_t)terms;
            segment->spare = (float)spare;
            return;
        }
    }
}

/* Clenshaw's rule, on polynomials. */
static void to_powers(const double *shares, size_t count, double *powers)
{
    double later[NODES] = {0};
    for (size_t d = count; d-- > 0;)
        for (size_t i = count; i-- > 0;) {
            double next = (i ? (d ? 2 : 1) * powers[i - 1] : shares[d]) - later[i];
            later[i] = powers[i];
            powers[i] = next;
        }
}

void rb_segment_build(rb_segment *segment, rb_segmenter *s, size_t most_terms, rb_pool *pool)
{
    analyse(s, segment, most_terms);
    if (segment->terms == 0)
        return;
    size_t size = rb_spectra_size(s->partitions), powers = segment->powers;
    size_t head = rb_round_up((segment->terms - 1U) * powers * sizeof(double), RB_ALIGNMENT);
    double *weights = rb_pool_carve(pool, head + segment->terms * size * sizeof(float));
    if (!weights)
        return;
    float *spectra = (float *)((char *)weights + head);
    for (size_t p = 0; p < segment->terms; p++) {
        rb_taps_to_spectra(s->partitions, s->basis[p], spectra + p * size, s->work);
        if (p > 0)
            to_powers(s->share[p], powers, weights + (p - 1) * powers);
    }
    segment->weights = weights;
    segment->spectra = spectra;
}
