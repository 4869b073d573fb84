#include "fuzz/tables.h"
#include "text/csv.h"
#include "text/decode.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    rowband_error error;
    char *text = rb_decode_text(data, size, &error);
    for (rb_cells cells = RB_CELLS_REAL; text && cells <= RB_CELLS_POINTS; cells++) {
        rb_table table;
        error.message[0] = '\0';
        if (rb_csv_parse(text, cells, &table, &(rb_warnings){0}, &error))
            require_sound_table(&table, cells);
        else
            require(error.message[0] != '\0', "a failure has a message");
        rb_table_clear(&table);
    }
    free(text);
    return 0;
}
