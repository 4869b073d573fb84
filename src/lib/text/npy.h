/* Reading NumPy's .npy format. */
#ifndef RB_TEXT_NPY_H
#define RB_TEXT_NPY_H

#include "text/table.h"

#include <stdio.h>

#define RB_NPY_MAGIC "\x93NUMPY"
#define RB_NPY_ROUNDING                                                                            \
    1e-6 /* what an inverse FFT leaves in the imaginary part of a real array                       \
          */

/* Reads an array of floats, integers, booleans or complex numbers, in either order and byte order,
 * from a file that can seek. A vector is one column. The message does not name the file. */
bool rb_npy_read(FILE *file, rb_cells cells, rb_table *table, rowband_error *error);

/* Finds only the table's size. */
bool rb_npy_measure(FILE *file, rb_table *size, rowband_error *error);

/* For arrays too large to hold twice: the header first, and then the numbers as they are wanted. */
typedef struct rb_npy_array {
    char kind;   /* f, c, i, u or b */
    size_t size; /* bytes in a number, or in each half of a complex one */
    bool big_endian;
    bool by_column;                /* the first index runs fastest, and not the last */
    size_t dimensions, lengths[3]; /* a length past the dimensions is 1 */
    double imaginary_peak;         /* of what has been read */
} rb_npy_array;

/* `most_dimensions` is 2 or 3. */
bool rb_npy_open(FILE *file, size_t most_dimensions, rb_npy_array *array, rowband_error *error);

/* The real parts of the next `count` numbers, in the file's order. They need not be finite. */
bool rb_npy_read_floats(FILE *file, rb_npy_array *array, size_t count, float *values,
                        rowband_error *error);

#endif
