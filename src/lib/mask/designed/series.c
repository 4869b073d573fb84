#include "mask/designed/series.h"

#include "base/numbers.h"
#include "dsp/kernels.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST = RB_MAX_SERIES_TERMS,
    STRIP = 192 /* values of each term that are transformed at a time */
};

typedef struct matrix {
    double at[MOST][MOST];
} matrix;

bool rb_series_init(rb_series *series, const size_t terms[2], size_t length)
{
    *series = (rb_series){{terms[0], terms[1]},
                          length,
                          calloc(rb_max(terms[0] * terms[1] * length, 1), sizeof(float))};
    return series->values != NULL;
}

bool rb_series_copy(const rb_series *series, rb_series *copy)
{
    if (!rb_series_init(copy, series->terms, series->length))
        return false;
    memcpy(copy->values, series->values, rb_series_count(series) * series->length * sizeof(float));
    return true;
}

void rb_series_release(rb_series *series)
{
    free(series->values);
    series->values = NULL;
}

double rb_series_node(size_t index, size_t count)
{
    return count > 1 ? cos(RB_PI * (double)index / (double)(count - 1)) : 0;
}

/* Copies a strip out of the series, or `back`. Its values are those from `first` on, among all that
 * belong to one term of an axis. */
static void copy_strip(rb_series *series, size_t axis, size_t term, size_t first, float *strip,
                       bool back)
{
    size_t length = series->length, across = series->terms[0];
    size_t other = first / length, at = first % length;
    for (size_t left = STRIP; left > 0 && other < series->terms[1 - axis]; other++, at = 0) {
        float *values =
            rb_series_vector(series, axis == 0 ? term + other * across : other + term * across) +
            at;
        size_t count = rb_min(left, length - at);
        memcpy(back ? values : strip, back ? strip : values, count * sizeof *strip);
        strip += count;
        left -= count;
    }
}

/* Replaces each line of vectors along an axis by the matrix times that line. In strips, long
 * vectors stay in the nearest cache, and short ones fill the processor's. */
static void transform(rb_series *series, size_t axis, const matrix *gains)
{
    const rb_kernels *kernels = rb_kernels_best();
    size_t count = series->terms[axis], used[MOST] = {0};
    _Alignas(64) float strips[MOST][STRIP] = {{0}}, made[STRIP];
    const float *parts[MOST][MOST];
    float shares[MOST][MOST];
    for (size_t to = 0; to < count; to++)
        for (size_t from = count; from-- > 0;) {
            parts[to][used[to]] = strips[from];
            shares[to][used[to]] = (float)gains->at[to][from];
            used[to] += from >= to || shares[to][used[to]] != 0;
        }
    for (size_t first = 0; first < series->terms[1 - axis] * series->length; first += STRIP) {
        for (size_t from = 0; from < count; from++)
            copy_strip(series, axis, from, first, strips[from], false);
        for (size_t to = 0; to < count; to++) {
            kernels->combine(made, parts[to], shares[to], used[to], STRIP);
            copy_strip(series, axis, to, first, made, true);
        }
    }
}

void rb_series_fit(rb_series *series)
{
    for (size_t axis = 0; axis < 2; axis++) {
        size_t count = series->terms[axis], last = count - 1;
        matrix gains;
        for (size_t node = 0; node < count; node++) {
            double values[MOST];
            rb_chebyshev_values(rb_series_node(node, count), count, values);
            for (size_t term = 0; last > 0 && term < count; term++)
                gains.at[term][node] =
                    values[term] * (node % last ? 2 : 1) * (term % last ? 1 : 0.5) / (double)last;
        }
        if (last > 0)
            transform(series, axis, &gains);
    }
}

void rb_series_evaluate(const rb_series *series, const double at[2], float *vector)
{
    const rb_kernels *kernels = rb_kernels_best();
    double values[2][MOST];
    for (size_t axis = 0; axis < 2; axis++)
        rb_chebyshev_values(at[axis], series->terms[axis], values[axis]);
    const float *parts[MOST * MOST];
    float shares[MOST * MOST];
    size_t count = rb_series_count(series);
    /* The small terms first, so that they are not rounded away. */
    for (size_t k = 0, index = count - 1; k < count; k++, index--) {
        parts[k] = rb_series_vector(series, index);
        shares[k] =
            (float)(values[0][index % series->terms[0]] * values[1][index / series->terms[0]]);
    }
    kernels->combine(vector, parts, shares, count, series->length);
}

/* Column k is the series of T_k(middle + half x), by the recurrence of the polynomials. */
static void fill_narrowing(matrix *gains, size_t count, double middle, double half)
{
    *gains = (matrix){.at = {{1}}};
    for (size_t k = 1; k < count; k++) {
        double twice = k == 1 ? 1 : 2;
        for (size_t i = 0; i < k; i++) {
            double before = twice * gains->at[i][k - 1];
            gains->at[i][k] += middle * before - (k > 1 ? gains->at[i][k - 2] : 0);
            gains->at[i + 1][k] += half * before / 2;
            gains->at[i == 0 ? 1 : i - 1][k] += half * before / 2;
        }
    }
}

static double energy_of(const rb_series *series, size_t index)
{
    const float *vector = rb_series_vector(series, index);
    return rb_kernels_best()->dot(vector, vector, series->length);
}

size_t rb_series_terms_needed(const rb_series *series, size_t axis, double allowed)
{
    size_t needed = series->terms[axis], across = series->terms[0];
    for (double energy = 0; needed > 1; needed--) {
        for (size_t other = 0; other < series->terms[1 - axis]; other++)
            energy += energy_of(series, axis == 0 ? needed - 1 + other * across
                                                  : other + (needed - 1) * across);
        if (!(energy <= allowed))
            break;
    }
    return needed;
}

static void drop_high_terms(rb_series *series, double allowed)
{
    size_t along = rb_series_terms_needed(series, 0, allowed);
    series->terms[1] = rb_series_terms_needed(series, 1, allowed);
    for (size_t j = 1; j < series->terms[1]; j++)
        memmove(rb_series_vector(series, j * along), rb_series_vector(series, j * series->terms[0]),
                along * series->length * sizeof(float));
    series->terms[0] = along;
}

bool rb_series_part(const rb_series *series, const double low[2], const double high[2],
                    double allowed, rb_series *part)
{
    if (!rb_series_copy(series, part))
        return false;
    for (size_t axis = 0; axis < 2; axis++) {
        if (low[axis] == -1 && high[axis] == 1)
            continue;
        matrix gains;
        fill_narrowing(&gains, part->terms[axis], (low[axis] + high[axis]) / 2,
                       (high[axis] - low[axis]) / 2);
        transform(part, axis, &gains);
    }
    drop_high_terms(part, allowed);
    return true;
}

/* The terms' errors add up most at the corners, where no polynomial is small. */
static bool is_within(const rb_series *error, const double *energies, double allowed, float *work)
{
    double sum = 0;
    for (size_t index = 0; index < rb_series_count(error); index++)
        sum += energies[index];
    if (sum > allowed)
        return false;
    for (int corner = 0; corner < 4; corner++) {
        rb_series_evaluate(error, (double[]){corner % 2 ? 1 : -1, corner / 2 ? 1 : -1}, work);
        if (rb_kernels_best()->dot(work, work, error->length) > allowed)
            return false;
    }
    return true;
}

/* Gram-Schmidt, from the largest term that is left. */
static void add_vector(rb_series *series, double *energies, double *measured, double negligible,
                       rb_series_basis *basis)
{
    const rb_kernels *kernels = rb_kernels_best();
    size_t length = series->length, count = rb_series_count(series), largest = 0;
    for (size_t index = 1; index < count; index++)
        largest = energies[index] > energies[largest] ? index : largest;
    float *made = basis->vectors + basis->rank * length;
    memcpy(made, rb_series_vector(series, largest), length * sizeof *made);
    /* The rounding that is left in it leans towards the earlier ones. */
    for (const float *earlier = basis->vectors; earlier < made; earlier += length)
        kernels->add_scaled(made, earlier, -kernels->dot(made, earlier, length), length);
    float scale = 1 / sqrtf(kernels->dot(made, made, length) + 1e-36F);
    for (size_t i = 0; i < length; i++)
        made[i] *= scale;
    for (size_t index = 0; index < count; index++) {
        if (energies[index] <= negligible)
            continue;
        float *term = rb_series_vector(series, index), weight = kernels->dot(term, made, length);
        kernels->add_scaled(term, made, -weight, length);
        rb_series_vector(&basis->weights, index)[basis->rank] = weight;
        /* Subtracting is exact enough until little is left of what was last measured. */
        energies[index] -= (double)weight * weight;
        if (energies[index] < 0.01 * measured[index])
            energies[index] = measured[index] = kernels->dot(term, term, length);
    }
    basis->rank++;
}

bool rb_series_compress(rb_series *series, double allowed, size_t most, rb_series_basis *basis)
{
    size_t count = rb_series_count(series), length = series->length;
    most = rb_min(most, length);
    *basis =
        (rb_series_basis){.length = length, .vectors = malloc((most + 1) * length * sizeof(float))};
    if (!basis->vectors || !rb_series_init(&basis->weights, series->terms, most))
        return false;
    double energies[MOST * MOST], measured[MOST * MOST];
    for (size_t index = 0; index < count; index++)
        energies[index] = measured[index] = energy_of(series, index);
    do {
        add_vector(series, energies, measured, allowed / (double)(8 * count), basis);
        basis->is_enough = is_within(series, energies, allowed, basis->vectors + most * length);
    } while (!basis->is_enough && basis->rank < most);

    for (size_t index = 1; index < count; index++)
        memmove(basis->weights.values + index * basis->rank,
                rb_series_vector(&basis->weights, index), basis->rank * sizeof(float));
    basis->weights.length = basis->rank;
    float *kept = realloc(basis->vectors, basis->rank * length * sizeof *kept);
    basis->vectors = kept ? kept : basis->vectors;
    return true;
}

void rb_basis_release(rb_series_basis *basis)
{
    free(basis->vectors);
    basis->vectors = NULL;
    rb_series_release(&basis->weights);
}

void rb_basis_add(const rb_series_basis *basis, const float *weights, float gain, size_t count,
                  float *out)
{
    const rb_kernels *kernels = rb_kernels_best();
    for (size_t i = basis->rank; i-- > 0;)
        kernels->add_scaled(out, basis->vectors + i * basis->length, gain * weights[i], count);
}
