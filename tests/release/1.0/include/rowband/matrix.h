/* The algebra of masks as matrices. Lemmas are numbered as in the paper that the README credits.
 *
 * Column t of the mask matrix C is the impulse response in force at time t. Its response matrix is
 * F = DFT2(C^T) / N, whose row f_k is band k: the part of the mask that oscillates k times a block.
 * The DFT is unnormalised, and indices are mod N.
 *
 * Matrices are stored row after row, and a real one has zero imaginary parts. A result must not
 * overlap an argument. Any N from 1 will do. These functions are not real-time; any thread may call
 * them. They fail with ROWBAND_ERROR_ARGUMENT or ROWBAND_ERROR_MEMORY. */
#ifndef ROWBAND_MATRIX_H
#define ROWBAND_MATRIX_H

#include <rowband/rowband.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Laid out as C's double complex, std::complex<double> and NumPy's complex128. */
typedef struct rowband_complex {
    double re, im;
} rowband_complex;

/** C to F. The mask need not be square: C has `taps` rows of `columns`, and F = DFT2(C^T) / columns
 * has `columns` rows of `taps`. */
ROWBAND_API rowband_status rowband_matrix_response(size_t taps, size_t columns,
                                                   const rowband_complex *mask,
                                                   rowband_complex *response);

/** F to C: the inverse of rowband_matrix_response(). */
ROWBAND_API rowband_status rowband_matrix_mask(size_t taps, size_t columns,
                                               const rowband_complex *response,
                                               rowband_complex *mask);

/** conv(C)[i][j] = C[i-j][j], or comb(C)[i][j] = C[i-j][i]. */
ROWBAND_API rowband_status rowband_matrix_operator(rowband_form form, size_t n,
                                                   const rowband_complex *mask,
                                                   rowband_complex *matrix);

/** The C whose conv(C) or comb(C) is `matrix`: the inverse of rowband_matrix_operator(). */
ROWBAND_API rowband_status rowband_matrix_from_operator(rowband_form form, size_t n,
                                                        const rowband_complex *matrix,
                                                        rowband_complex *mask);

/** The F of the real mask with bands f_0..f_{count - 1} and no others, for count <= n/2 + 1. It
 * adds the rows f_{N-k}[j] = conj(f_k[-j]). The bands f_0 and f_{N/2} are their own mirrors, so
 * only their conjugate-symmetric parts count. */
ROWBAND_API rowband_status rowband_matrix_from_bands(size_t n, const rowband_complex *bands,
                                                     size_t count, rowband_complex *response);

/** F_k: rows k and N-k of F, and zero elsewhere, for k <= n/2. The F_k add up to F. */
ROWBAND_API rowband_status rowband_matrix_band(size_t n, const rowband_complex *response, size_t k,
                                               rowband_complex *band);

/** The squared Frobenius norm of each F_k, and so of its mask C_k: n/2 + 1 values. Leaving bands
 * out of a mask costs exactly their energy. */
ROWBAND_API rowband_status rowband_matrix_band_energies(size_t n, const rowband_complex *response,
                                                        double *energies);

/** y = conv(C) x or comb(C) x from the first `count` bands of F, with one forward and one inverse
 * FFT (Lemma 4.5). From n/2 + 1 on, that is all of them. */
ROWBAND_API rowband_status rowband_matrix_apply_bands(rowband_form form, size_t n,
                                                      const rowband_complex *response, size_t count,
                                                      const rowband_complex *x, rowband_complex *y);

/** The rank-one mask C = c d^*, a term: the filter c with a gain of conj(d[t]) at time t. */
ROWBAND_API rowband_status rowband_matrix_term(size_t n, const rowband_complex *c,
                                               const rowband_complex *d, rowband_complex *mask);

/** y = conv(c d^*) x or comb(c d^*) x, without the matrix (Lemmas 3.1 and 3.2). */
ROWBAND_API rowband_status rowband_matrix_apply_term(rowband_form form, size_t n,
                                                     const rowband_complex *c,
                                                     const rowband_complex *d,
                                                     const rowband_complex *x, rowband_complex *y);

#ifdef __cplusplus
}
#endif

#endif
