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

typedef struct request {
    const rb_reader *reader;
    const rb_node *node;
    rb_cells cells;
    bool size_only;
    /* Either of these makes the file a path. */
    rb_headings *headings;
    const char *heading;
} request;

static bool parse_csv(const request *wanted, const char *text, rb_table *table)
{
    if (wanted->headings)
        return rb_csv_path_headings(text, wanted->headings, wanted->reader->error);
    if (wanted->heading)
        return rb_csv_path_column(text, wanted->heading, table, wanted->reader->error);
    rb_warnings doubts = {0};
    if (!rb_csv_parse(text, wanted->cells, table, &doubts, wanted->reader->error))
        return false;
    if (starts_by_counting(table))
        rb_warn(&doubts, "the first row is 0, 1, 2 and so on, and was read as numbers; remove it "
                         "if it is a header");
    for (size_t i = 0; i < doubts.count; i++)
        rb_node_warn(wanted->reader, wanted->node, "%.100s: %s", wanted->node->text,
                     doubts.text[i]);
    return true;
}

static bool read_csv(const request *wanted, FILE *file, rb_table *table)
{
    rowband_error *error = wanted->reader->error;
    char *text = rb_read_text_file(file, RB_MAX_CSV_BYTES, error);
    bool read = text && (wanted->size_only ? rb_csv_measure(text, wanted->cells, table, error)
                                           : parse_csv(wanted, text, table));
    free(text);
    return read;
}

/* The file's first bytes tell its format, whatever its name. */
static bool read_open_file(const request *wanted, FILE *file, rb_table *table)
{
    rowband_error *error = wanted->reader->error;
    char magic[sizeof RB_NPY_MAGIC] = "";
    size_t size = fread(magic, 1, sizeof magic - 1, file);
    if (ferror(file) || fseek(file, 0, SEEK_SET) != 0)
        return rb_fail_errno(error, "cannot be read");
    if (size == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the file is empty");
    if (strcmp(magic, RB_NPY_MAGIC) == 0 && (wanted->headings || wanted->heading))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "an NPY array has no headings; save it as CSV");
    if (strcmp(magic, RB_NPY_MAGIC) == 0)
        return wanted->size_only ? rb_npy_measure(file, table, error)
                                 : rb_npy_read(file, wanted->cells, table, error);
    if (memcmp(magic, "PK\3\4", 4) == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "this is a workbook or an .npz archive; save the table as CSV or NPY");
    if (memcmp(magic, "RIFF", 4) == 0 || memcmp(magic, "fLaC", 4) == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "this is sound, not a table; impulse responses go under 'impulses'");
    return read_csv(wanted, file, table);
}

static bool read_file(const request *wanted, rb_table *table)
{
    const rb_reader *reader = wanted->reader;
    char path[RB_PATH_SIZE];
    if (!rb_read_path(reader, wanted->node, path))
        return false;
    FILE *file = fopen(path, "rbe");
    bool read =
        file ? read_open_file(wanted, file, table) : rb_fail_errno(reader->error, "cannot be read");
    if (file)
        fclose(file);
    if (read)
        return true;
    rb_fail_in_file(reader->error, path);
    return rb_node_locate(reader, wanted->node);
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

static bool read_table(const request *wanted, rb_table *table)
{
    const rb_reader *reader = wanted->reader;
    const rb_node *node = wanted->node;
    if (!node)
        return true;
    *table = (rb_table){0};
    if (*node->text && !rb_node_is_number(node, RB_UNIT_NONE))
        return read_file(wanted, table);
    if (*node->text == '\0' && (node->kind != RB_NODE_LIST || node->count == 0))
        return rb_node_fail(reader, node,
                            "expected a list of numbers or of rows, or the name of a CSV or NPY "
                            "file");
    size_t rows = rb_node_length(node);
    size_t columns = rb_node_length(rb_node_item(node, 0));
    if (!(wanted->size_only ? rb_table_set_size : rb_table_init)(table, rows, columns,
                                                                 reader->error))
        return rb_node_locate(reader, node);
    for (size_t i = 0; !wanted->size_only && i < rows; i++) {
        if (!read_row(reader, rb_node_item(node, i), i, wanted->cells, table)) {
            rb_table_clear(table);
            return false;
        }
    }
    return true;
}

bool rb_read_table(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *table)
{
    return read_table(&(request){.reader = reader, .node = node, .cells = cells}, table);
}

bool rb_measure_table(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *size)
{
    return read_table(&(request){.reader = reader, .node = node, .cells = cells, .size_only = true},
                      size);
}

bool rb_read_headings(const rb_reader *reader, const rb_node *node, rb_headings *headings)
{
    if (*node->text == '\0')
        return rb_fail_expected(reader, node, "the name of a CSV file");
    return read_file(&(request){.reader = reader, .node = node, .headings = headings}, NULL);
}

bool rb_read_column(const rb_reader *reader, const rb_node *node, const char *heading,
                    rb_table *table)
{
    return read_file(&(request){.reader = reader, .node = node, .heading = heading}, table);
}
