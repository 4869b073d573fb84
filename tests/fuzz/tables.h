/* What must hold of any table that a parser accepts. */
#ifndef TEST_FUZZ_TABLES_H
#define TEST_FUZZ_TABLES_H

#include "fuzz/fuzz.h"
#include "text/table.h"

#include <math.h>

static inline void require_sound_table(const rb_table *table, rb_cells cells)
{
    require(table->rows > 0 && table->columns > 0, "a table has a cell");
    require(cells == RB_CELLS_COMPLEX || !table->imaginary, "a real table is real");
    for (size_t i = 0; i < table->rows * table->columns; i++)
        require(isfinite(table->real[i]) && (!table->imaginary || isfinite(table->imaginary[i])),
                "every cell is finite");
}

#endif
