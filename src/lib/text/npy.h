/* Reading NumPy's .npy format. */
#ifndef RB_TEXT_NPY_H
#define RB_TEXT_NPY_H

#include "text/table.h"

#include <stdio.h>

#define RB_NPY_MAGIC "\x93NUMPY"

/* Reads an array of floats, integers, booleans or complex numbers, in either order and byte order,
 * from a file that can seek. A vector is one column. The message does not name the file. */
bool rb_npy_read(FILE *file, rb_cells cells, rb_table *table, rowband_error *error);

/* Finds only the table's size. */
bool rb_npy_measure(FILE *file, rb_table *size, rowband_error *error);

#endif
