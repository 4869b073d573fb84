/* A table of real or complex numbers. */
#ifndef RB_TEXT_TABLE_H
#define RB_TEXT_TABLE_H

#include "base/error.h"
#include "text/number.h"

#define RB_MAX_TABLE_CELLS ((size_t)1 << 25)

typedef struct rb_table {
    size_t rows, columns;
    double *real;      /* row after row; all finite */
    double *imaginary; /* NULL if every number is real */
    bool *percent;     /* NULL if no cell ends in %; the cell 50% holds 0.5 */
    rb_unit unit;      /* of points' positions, if a cell or their heading names one */
    double unit_size;  /* how many of that unit a 1 among them then stands for */
} rb_table;

/* Which cells a table may have, beside plain numbers. */
typedef enum rb_cells {
    RB_CELLS_REAL,
    RB_CELLS_COMPLEX,
    RB_CELLS_POINTS, /* times, then positions, angles or lengths; any may end in % */
    RB_CELLS_PLACES, /* coordinates, which headings may name as x, y and z */
    RB_CELLS_CURVE   /* two columns, which may be in Hz or kHz and in dB */
} rb_cells;

/* Gives a table its size and no cells, or fails if that is past the limit. */
bool rb_table_set_size(rb_table *table, size_t rows, size_t columns, rowband_error *error);

/* Makes a table of zeros. One past the limit is refused before anything is allocated. */
bool rb_table_init(rb_table *table, size_t rows, size_t columns, rowband_error *error);

/* Frees what the table holds, and leaves it empty. */
void rb_table_clear(rb_table *table);

bool rb_table_set_imaginary(rb_table *table, size_t cell, double value, rowband_error *error);

/* Reads one cell from text. The message says what is wrong with it, but not where it is. */
bool rb_table_parse_cell(rb_table *table, size_t cell, const char *text, rb_cells cells,
                         rowband_error *error);

#endif
