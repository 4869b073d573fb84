/* A vector that depends on two values, each from -1 to 1, as a series of Chebyshev polynomials. */
#ifndef RB_MASK_DESIGNED_SERIES_H
#define RB_MASK_DESIGNED_SERIES_H

#include <stdbool.h>
#include <stddef.h>

#define RB_MAX_SERIES_TERMS 33 /* along either axis */

/* Those that return a bool fail only for want of memory. */
typedef struct rb_series {
    size_t terms[2];
    size_t length; /* of a vector */
    float *values;
} rb_series;

bool rb_series_init(rb_series *series, const size_t terms[2], size_t length);
bool rb_series_copy(const rb_series *series, rb_series *copy);
void rb_series_release(rb_series *series);

static inline size_t rb_series_count(const rb_series *series)
{
    return series->terms[0] * series->terms[1];
}

/* The coefficient of T_i(x) T_j(y) has the index i + j terms[0]. */
static inline float *rb_series_vector(const rb_series *series, size_t index)
{
    return series->values + index * series->length;
}

static inline void rb_chebyshev_values(double x, size_t count, double *values)
{
    double value = 1, before = x;
    for (size_t i = 0; i < count; i++) {
        values[i] = value;
        value = 2 * x * value - before;
        before = values[i];
    }
}

/* Where to sample an axis that is to have `count` terms. The ends are among them. */
double rb_series_node(size_t index, size_t count);
/* Turns the vectors at the nodes into the series through them. */
void rb_series_fit(rb_series *series);

void rb_series_evaluate(const rb_series *series, const double at[2], float *vector);

/* Makes `part` the series of the rectangle from `low` to `high`, without the highest terms if their
 * energy is within `allowed`. */
bool rb_series_part(const rb_series *series, const double low[2], const double high[2],
                    double allowed, rb_series *part);

/* The terms of an axis beyond which the energy is within `allowed`. */
size_t rb_series_terms_needed(const rb_series *series, size_t axis, double allowed);

/* A series as a sum of a few orthonormal vectors, the most important first, with a series for their
 * weights. */
typedef struct rb_series_basis {
    size_t rank, length;
    float *vectors;
    rb_series weights;
    bool is_enough; /* it is within the error that was allowed */
} rb_series_basis;

/* Finds a basis of at most `most` vectors that is off by no more than the energy `allowed`. The
 * series is left as that error. Release the basis even if this fails. */
bool rb_series_compress(rb_series *series, double allowed, size_t most, rb_series_basis *basis);
void rb_basis_release(rb_series_basis *basis);

/* Adds `gain` times the weighted sum of the vectors to `out`: the first `count` values of each. */
void rb_basis_add(const rb_series_basis *basis, const float *weights, float gain, size_t count,
                  float *out);

#endif
