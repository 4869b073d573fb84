#include "fuzz/tables.h"
#include "text/npy.h"

static void read_as_floats(const uint8_t *data, size_t size)
{
    FILE *file = fmemopen((void *)data, size, "rb");
    require(file != NULL, "the bytes open as a file");
    rb_npy_array array;
    if (rb_npy_open(file, 3, &array, NULL)) {
        size_t count = array.lengths[0] * array.lengths[1] * array.lengths[2];
        require(count < size, "the file holds every number");
        float *values = malloc((count + 1) * sizeof *values);
        require(values && rb_npy_read_floats(file, &array, count, values, NULL),
                "every number is read");
        free(values);
    }
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0)
        read_as_floats(data, size);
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
