/* The paper's lemmas on random matrices, against plain sums. */
#include "matrix/algebra.h"

#include "base/numbers.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdbool.h>

#define EXACT 1e-11

static const size_t sizes[] = {1, 2, 3, 4, 7, 9, 12, 13, 15, 16, 17};
static const rowband_form forms[] = {ROWBAND_CONV, ROWBAND_COMB};
static random_source source = {45};

static cells random_cells(bool real)
{
    cells result;
    for (size_t i = 0; i < RB_COUNT(result.z); i++) {
        result.api[i].re = random_between(&source, -1, 1);
        result.api[i].im = real ? 0 : random_between(&source, -1, 1);
    }
    return result;
}

static double complex turn(size_t times, size_t n)
{
    return cexp(2 * RB_PI * I * (double)times / (double)n);
}

/* sum_t vector[t] e^(-2 pi i j t / n) */
static double complex dft_at(const double complex *vector, size_t n, size_t j)
{
    double complex sum = 0;
    for (size_t t = 0; t < n; t++)
        sum += vector[t] * conj(turn(j * t, n));
    return sum;
}

static cells product(size_t n, cells a, cells b, size_t columns)
{
    cells result = {{0}};
    for (size_t i = 0; i < n * columns; i++) {
        for (size_t k = 0; k < n; k++)
            result.z[i] += a.z[i / columns * n + k] * b.z[k * columns + i % columns];
    }
    return result;
}

static double energy(cells matrix, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n * n; i++)
        sum += pow(cabs(matrix.z[i]), 2);
    return sum;
}

static bool is_conjugate_symmetric(cells matrix, size_t n)
{
    cells mirror;
    for (size_t i = 0; i < n * n; i++)
        mirror.z[i] = conj(matrix.z[(n - i / n) % n * n + (n - i % n) % n]);
    return distance(matrix, mirror, n * n) < EXACT;
}

START_TEST(the_response_matrix_is_as_defined_for_any_shape)
{
    size_t taps = sizes[_i];
    size_t columns = sizes[(_i * 3 + 2) % (int)RB_COUNT(sizes)];
    cells mask = random_cells(false);
    cells expected = {{0}};
    for (size_t i = 0; i < columns * taps; i++) {
        for (size_t lag = 0; lag < taps; lag++)
            expected.z[i] += dft_at(mask.z + lag * columns, columns, i / taps) *
                             conj(turn(lag * (i % taps), taps)) / (double)columns;
    }
    cells result;
    assert_ok(rowband_matrix_response(taps, columns, mask.api, result.api));
    assert_near(result, expected, taps * columns, EXACT);
    assert_ok(rowband_matrix_mask(taps, columns, expected.api, result.api));
    assert_near(result, mask, taps * columns, EXACT);
}
END_TEST

START_TEST(proposition_1_1_and_the_inverses)
{
    size_t n = sizes[_i];
    cells mask = random_cells(false);
    cells conv = operator_of(ROWBAND_CONV, n, mask);
    cells comb = operator_of(ROWBAND_COMB, n, mask);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            ck_assert(mask.z[i * n + j] == conv.z[(i + j) % n * n + j]);
            ck_assert(comb.z[i * n + j] == conv.z[(2 * i + n - j) % n * n + i]);
            ck_assert(conv.z[i * n + j] == comb.z[j * n + (2 * j + n - i) % n]);
        }
    }
    cells back;
    assert_ok(rowband_matrix_from_operator(ROWBAND_CONV, n, conv.api, back.api));
    assert_near(back, mask, n * n, 0);
    assert_ok(rowband_matrix_from_operator(ROWBAND_COMB, n, comb.api, back.api));
    assert_near(back, mask, n * n, 0);
}
END_TEST

START_TEST(lemma_2_1_the_forms_swap)
{
    size_t n = sizes[_i];
    cells v = {{0}};
    cells v_star = {{0}};
    for (size_t i = 0; i < n * n; i++) {
        v.z[i] = turn(i / n * (i % n), n) / sqrt((double)n);
        v_star.z[i] = conj(v.z[i]);
    }
    cells mask = random_cells(false);
    for (size_t f = 0; f < 2; f++) {
        cells turned = product(n, v_star, product(n, operator_of(forms[f], n, mask), v, n), n);
        assert_near(turned, operator_of(forms[1 - f], n, response_of(n, mask)), n * n, EXACT);
    }
}
END_TEST

START_TEST(lemmas_3_1_to_3_4_terms)
{
    size_t n = sizes[_i];
    cells c = random_cells(false);
    cells d = random_cells(false);
    cells x = random_cells(false);
    cells mask;
    assert_ok(rowband_matrix_term(n, c.api, d.api, mask.api));
    for (size_t f = 0; f < 2; f++) {
        cells y;
        assert_ok(rowband_matrix_apply_term(forms[f], n, c.api, d.api, x.api, y.api));
        assert_near(y, product(n, operator_of(forms[f], n, mask), x, 1), n, EXACT);
    }
    cells gain = {{0}};
    for (size_t t = 0; t < n; t++)
        gain.z[t] = conj(d.z[t]) / (double)n;
    cells outer = {{0}};
    cells comb = {{0}};
    for (size_t i = 0; i < n * n; i++) {
        outer.z[i] = dft_at(gain.z, n, i / n) * dft_at(c.z, n, i % n);
        comb.z[i] = dft_at(gain.z, n, i / n + n - i % n) * dft_at(c.z, n, i / n);
    }
    assert_near(response_of(n, mask), outer, n * n, EXACT);
    assert_near(operator_of(ROWBAND_COMB, n, outer), comb, n * n, EXACT);
}
END_TEST

START_TEST(proposition_4_1_real_masks_are_conjugate_symmetric)
{
    size_t n = sizes[_i];
    for (int real = 0; real < 2; real++) {
        cells response = response_of(n, random_cells(real));
        ck_assert(is_conjugate_symmetric(response, n) == real);
        for (size_t f = 0; f < 2; f++)
            ck_assert(is_conjugate_symmetric(operator_of(forms[f], n, response), n) == real);
        cells rebuilt = from_bands(n, response, n / 2 + 1);
        ck_assert(is_conjugate_symmetric(rebuilt, n));
        ck_assert((distance(rebuilt, response, n * n) < EXACT) == real);
    }
}
END_TEST

START_TEST(lemma_4_2_each_band_is_a_term)
{
    size_t n = sizes[_i];
    cells mask = random_cells(true);
    cells response = response_of(n, mask);
    double energies[MAX_N];
    assert_ok(rowband_matrix_band_energies(n, response.api, energies));
    double left = energy(mask, n);
    for (size_t k = 0; k <= n / 2; k++) {
        double weight = k == 0 || 2 * k == n ? 1 : 2;
        cells part = {{0}};
        for (size_t i = 0; i < n * n; i++) {
            double complex tap = dft_at(response.z + k * n, n, n - i / n) / (double)n;
            part.z[i] = weight * creal(tap * turn(k * (i % n), n));
            mask.z[i] -= part.z[i];
        }
        assert_near(mask_of(n, band_of(n, response, k)), part, n * n, EXACT);
        left -= energies[k];
        ck_assert_double_eq_tol(energy(mask, n), left, EXACT);
    }
    ck_assert_double_eq_tol(left, 0, EXACT);
}
END_TEST

START_TEST(lemma_4_5_and_its_dual)
{
    size_t n = sizes[_i];
    for (size_t trial = 0; trial < 4; trial++) {
        rowband_form form = forms[trial % 2];
        cells response = response_of(n, random_cells(trial < 2));
        cells x = random_cells(trial < 2);
        cells sum = {{0}};
        for (size_t k = 0; k <= n / 2; k++) {
            cells part = operator_of(form, n, mask_of(n, band_of(n, response, k)));
            cells y = product(n, part, x, 1);
            for (size_t i = 0; i < n; i++)
                sum.z[i] += y.z[i];
            assert_near(apply_bands(form, n, response, k + 1, x), sum, n, EXACT);
        }
        assert_near(apply_bands(form, n, response, SIZE_MAX, x), sum, n, EXACT);
    }
}
END_TEST

START_TEST(bad_arguments_are_refused)
{
    cells a = {{0}};
    cells b;
    const rowband_status results[] = {
        rowband_matrix_response(0, 4, a.api, b.api),
        rowband_matrix_mask(4, SIZE_MAX, a.api, b.api),
        rowband_matrix_response(4, 4, a.api, a.api),
        rowband_matrix_operator((rowband_form)2, 4, a.api, b.api),
        rowband_matrix_from_bands(4, a.api, 4, b.api),
        rowband_matrix_band(4, a.api, 3, b.api),
        rowband_matrix_apply_bands(ROWBAND_CONV, 4, a.api, 1, NULL, b.api),
    };
    for (size_t i = 0; i < RB_COUNT(results); i++)
        ck_assert_int_eq(results[i], ROWBAND_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const for_each_size[] = {the_response_matrix_is_as_defined_for_any_shape,
                                          proposition_1_1_and_the_inverses,
                                          lemma_2_1_the_forms_swap,
                                          lemmas_3_1_to_3_4_terms,
                                          proposition_4_1_real_masks_are_conjugate_symmetric,
                                          lemma_4_2_each_band_is_a_term,
                                          lemma_4_5_and_its_dual,
                                          NULL};
    for (size_t i = 0; for_each_size[i]; i++)
        tcase_add_loop_test(tests, for_each_size[i], 0, RB_COUNT(sizes));
    tcase_add_test(tests, bad_arguments_are_refused);
}
