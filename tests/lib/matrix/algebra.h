/* Matrices as C's own complex numbers, for tests of <rowband/matrix.h>. */
#ifndef TEST_MATRIX_ALGEBRA_H
#define TEST_MATRIX_ALGEBRA_H

#include <rowband/matrix.h>

#include <check.h>

#include <complex.h>

#define MAX_N 17

/* A matrix row after row, or a vector in the first n cells. */
typedef union cells {
    double complex z[MAX_N * MAX_N];
    rowband_complex api[MAX_N * MAX_N];
} cells;

#define assert_ok(call) ck_assert_int_eq(call, ROWBAND_OK)
#define assert_near(a, b, count, tolerance) ck_assert_double_le(distance(a, b, count), tolerance)

/* The greatest difference between two cells. */
double distance(cells a, cells b, size_t count);

/* The library's functions, with results as values. */
cells response_of(size_t n, cells mask);
cells mask_of(size_t n, cells response);
cells operator_of(rowband_form form, size_t n, cells mask);
cells band_of(size_t n, cells response, size_t k);
cells from_bands(size_t n, cells bands, size_t count);
cells apply_bands(rowband_form form, size_t n, cells response, size_t count, cells x);

#endif
