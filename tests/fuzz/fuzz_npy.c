#include "fuzz/tables.h"
#include "text/npy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (rb_cells cells = RB_CELLS_REAL; size > 0 && cells <= RB_CELLS_COMPLEX; cells++) {
        FILE *file = fmemopen((void *)data, size, "rb");
        require(file != NULL, "the bytes open as a file");
        rowband_error error = {0};
        rb_table table;
        if (rb_npy_read(file, cells, &table, &error)) {
            require_sound_table(&table, cells);
            require(table.rows * table.columns < size, "the file holds every cell");
        } else {
            require(error.message[0] != '\0', "a failure has a message");
        }
        rb_table_clear(&table);
        fclose(file);
    }
    return 0;
}
