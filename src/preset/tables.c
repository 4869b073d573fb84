/* Tables of numbers, written in a preset or named by it. */
#include "preset/message.h"
#include "text/csv.h"
#include "text/decode.h"
#include "text/npy.h"

#include <stdlib.h>
#include <string.h>

/* Pandas heads its columns 0, 1, 2 and so on, which nothing tells from a row of numbers. */
static bool starts_by_counting(const rb_table *table)
{
    if (table->rows < 2 || table->columns < 3)
        return false;
    for (size_t i = 0; i < table->columns; i++)
        if (table->real[i] != (double)i)
            return false;
    return true;
}

static bool read_csv(const rb_reader *reader, const rb_node *node, FILE *file, rb_cells cells,
                     rb_table *table)
{
    char *text = rb_read_text_file(file, RB_MAX_CSV_BYTES, reader->error);
    bool parsed = text && rb_csv_parse(text, cells, table, reader->error);
    free(text);
    if (parsed && starts_by_counting(table))
        rb_node_warn(reader, node,
                     "the first row of %.100s is 0, 1, 2 and so on, and was read as numbers; "
                     "remove it if it is a header",
                     node->text);
    return parsed;
}

/* The file's first bytes tell its format, whatever its name. */
static bool read_open_file(const rb_reader *reader, const rb_node *node, FILE *file, rb_cells cells,
                           rb_table *table)
{
    char magic[sizeof RB_NPY_MAGIC] = "";
    size_t size = fread(magic, 1, sizeof magic - 1, file);
    if (ferror(file) || fseek(file, 0, SEEK_SET) != 0)
        return rb_fail_errno(reader->error, "cannot be read");
    if (size == 0)
        return rb_fail(reader->error, ROWBAND_ERROR_INVALID, "the file is empty");
    if (strcmp(magic, RB_NPY_MAGIC) == 0)
        return rb_npy_read(file, cells, table, reader->error);
    if (memcmp(magic, "PK\3\4", 4) == 0)
        return rb_fail(reader->error, ROWBAND_ERROR_INVALID,
                       "this is a workbook or an .npz archive; save the table as CSV or NPY");
    return read_csv(reader, node, file, cells, table);
}

static bool read_file(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *table)
{
    char path[RB_PATH_SIZE];
    if (!rb_read_path(reader, node, path))
        return false;
    FILE *file = fopen(path, "rbe");
    bool read = file ? read_open_file(reader, node, file, cells, table)
                     : rb_fail_errno(reader->error, "cannot be read");
    if (file)
        fclose(file);
    if (read)
        return true;
    rb_fail_in_file(reader->error, path);
    return rb_node_locate(reader, node);
}

static bool read_row(const rb_reader *reader, const rb_node *row, size_t index, rb_cells cells,
                     rb_table *table)
{
    size_t length = rb_node_length(row);
    if (length != table->columns)
        return rb_node_fail(reader, row,
                            "this row has %zu number%s, but the first has %zu; every row must be "
                            "as long",
                            length, length == 1 ? "" : "s", table->columns);
    for (size_t i = 0; i < length; i++) {
        const rb_node *cell = rb_node_item(row, i);
        if (*cell->text == '\0')
            return rb_node_fail(reader, cell, "expected a number");
        if (!rb_table_parse_cell(table, index * length + i, cell->text, cells, reader->error))
            return rb_node_locate(reader, cell);
    }
    return true;
}

bool rb_read_table(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *table)
{
    if (!node)
        return true;
    *table = (rb_table){0};
    if (*node->text && !rb_node_is_number(node, RB_UNIT_NONE))
        return read_file(reader, node, cells, table);
    if (*node->text == '\0' && (node->kind != RB_NODE_LIST || node->count == 0))
        return rb_node_fail(reader, node,
                            "expected a list of numbers or of rows, or the name of a CSV or NPY "
                            "file");
    size_t rows = rb_node_length(node);
    if (!rb_table_init(table, rows, rb_node_length(rb_node_item(node, 0)), reader->error))
        return rb_node_locate(reader, node);
    for (size_t i = 0; i < rows; i++) {
        if (!read_row(reader, rb_node_item(node, i), i, cells, table)) {
            rb_table_clear(table);
            return false;
        }
    }
    return true;
}
