/* Text as each kind of table, and as a path. */
#include "fuzz/tables.h"
#include "text/csv.h"
#include "text/csv_path.h"
#include "text/decode.h"

static void try_path(const char *text)
{
    rowband_error error = {0};
    rb_headings headings;
    bool read = rb_csv_path_headings(text, &headings, &error);
    for (size_t i = 0; read && i < headings.count; i++) {
        rb_table table;
        read = rb_csv_path_column(text, headings.name[i], &table, &error);
        if (read)
            require_sound_table(&table, RB_CELLS_POINTS);
        rb_table_clear(&table);
    }
    require(read || error.message[0] != '\0', "a failure has a message");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    rowband_error error;
    char *text = rb_decode_text(data, size, &error);
    for (rb_cells cells = RB_CELLS_REAL; text && cells <= RB_CELLS_PLACES; cells++) {
        rb_table table;
        error.message[0] = '\0';
        if (rb_csv_parse(text, cells, &table, &(rb_warnings){0}, &error))
            require_sound_table(&table, cells);
        else
            require(error.message[0] != '\0', "a failure has a message");
        rb_table_clear(&table);
    }
    if (text)
        try_path(text);
    free(text);
    return 0;
}
