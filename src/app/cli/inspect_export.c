#include "cli/inspect_export.h"

#include "base/numbers.h"
#include "cli/loading.h"
#include "cli/report.h"
#include "output/output_file.h"
#include "plot/probe.h"

#include <rowband/matrix.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_CELLS ((size_t)1 << 25)

enum {
    NPY_HEADER = 128,
    NPY_PREAMBLE = 10,
    CHUNK = 512,    /* cells in one write */
    CELL_BYTES = 64 /* more than the longest, as text */
};

typedef struct matrix {
    size_t rows, columns;
    bool is_complex;
    rowband_complex *cells;
} matrix;

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

bool rb_export_check_path(const char *path, rowband_error *error)
{
    return has_extension(path, ".npy") || has_extension(path, ".csv") ||
           rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                   "cannot export to '%s': the name must end in .npy or .csv", path);
}

static bool write_npy_header(rb_output_file *file, const matrix *source, rowband_error *error)
{
    char dictionary[NPY_HEADER - NPY_PREAMBLE];
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%c%s', 'fortran_order': False, 'shape': (%zu, %zu), }",
             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', source->is_complex ? "c16" : "f8",
             source->rows, source->columns);
    char header[NPY_HEADER + 1] = "\x93NUMPY\x01";
    header[NPY_PREAMBLE - 2] = NPY_HEADER - NPY_PREAMBLE;
    snprintf(header + NPY_PREAMBLE, sizeof header - NPY_PREAMBLE, "%-*s\n",
             NPY_HEADER - NPY_PREAMBLE - 1, dictionary);
    return rb_output_file_write(file, header, NPY_HEADER, error);
}

/* Nine digits give back the bank's floats exactly. Returns the bytes written. */
static size_t encode_cell(const matrix *source, size_t index, bool as_text, char *bytes)
{
    rowband_complex cell = source->cells[index];
    if (!as_text) {
        size_t size = source->is_complex ? sizeof cell : sizeof cell.re;
        memcpy(bytes, &cell, size);
        return size;
    }
    char end = (index + 1) % source->columns ? ',' : '\n';
    if (source->is_complex)
        return (size_t)snprintf(bytes, CELL_BYTES, "%.9g%+.9gj%c", cell.re, cell.im, end);
    return (size_t)snprintf(bytes, CELL_BYTES, "%.9g%c", cell.re, end);
}

static bool save(const matrix *source, const char *path, rowband_error *error)
{
    bool as_text = has_extension(path, ".csv");
    rb_output_file *file = rb_output_file_open(path, error);
    bool good = file && (as_text || write_npy_header(file, source, error));
    size_t count = source->rows * source->columns;
    for (size_t first = 0; good && first < count; first += CHUNK) {
        char bytes[CHUNK * CELL_BYTES];
        size_t size = 0;
        for (size_t i = first; i < rb_min(first + CHUNK, count); i++)
            size += encode_cell(source, i, as_text, bytes + size);
        good = rb_output_file_write(file, bytes, size, error);
    }
    good = good && rb_output_file_commit(file, error);
    rb_output_file_free(file);
    return good;
}

/* The caller frees the cells, whether or not this fails. */
static bool new_matrix(matrix *made, size_t rows, size_t columns, rowband_error *error)
{
    if (rows > MAX_CELLS / columns)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "a matrix of %zu x %zu is past the limit of %zu cells for an export; ask "
                       "for fewer taps or a looser --tolerance",
                       rows, columns, MAX_CELLS);
    *made = (matrix){rows, columns, false, calloc(rows * columns, sizeof(rowband_complex))};
    return made->cells || rb_fail_memory(error);
}

static bool read_bank(const rb_probe *probe, size_t channel, matrix *mask, rowband_error *error)
{
    if (!new_matrix(mask, probe->taps, probe->columns, error))
        return false;
    float *taps = probe->spectrum.samples;
    for (size_t column = 0; column < probe->columns; column++) {
        rowband_stage_column(probe->engine, probe->stage, channel, column, taps);
        for (size_t k = 0; k < probe->taps; k++)
            mask->cells[k * probe->columns + column].re = taps[k];
    }
    return true;
}

/* F, conv or comb. */
static bool derive(const matrix *mask, const char *name, matrix *made, rowband_error *error)
{
    bool response = strcmp(name, "F") == 0;
    if (!response && mask->rows != mask->columns)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "%s(C) needs a square mask, and this one has %zu taps and %zu columns; "
                       "export C or F instead",
                       name, mask->rows, mask->columns);
    if (!new_matrix(made, mask->columns, mask->rows, error))
        return false;
    made->is_complex = response;
    rowband_form form = strcmp(name, "conv") == 0 ? ROWBAND_CONV : ROWBAND_COMB;
    return rb_probe_check(
        response ? rowband_matrix_response(mask->rows, mask->columns, mask->cells, made->cells)
                 : rowband_matrix_operator(form, mask->rows, mask->cells, made->cells),
        error);
}

static bool name_part(const rb_probe *probe, size_t channel, const char *path, char name[PATH_MAX],
                      rowband_error *error)
{
    char stage[32] = "";
    char side[32] = "";
    if (rowband_stage_count(probe->engine) > 1)
        snprintf(stage, sizeof stage, "-stage%zu", probe->stage + 1);
    if (probe->channels > 1)
        snprintf(side, sizeof side, "-channel%zu", channel + 1);
    const char *dot = strrchr(path, '.');
    return snprintf(name, PATH_MAX, "%.*s%s%s%s", (int)(dot - path), path, stage, side, dot) <
               PATH_MAX ||
           rb_fail(error, ROWBAND_ERROR_FILE, "cannot export: the file's name is too long");
}

static bool export_channel(const rowband_preset *preset, const rb_probe *probe, size_t channel,
                           const rb_export *request, rowband_error *error)
{
    char name[PATH_MAX];
    matrix mask = {0};
    matrix derived = {0};
    bool plain = strcmp(request->matrix, "C") == 0;
    bool good = name_part(probe, channel, request->path, name, error) &&
                rb_spares_preset(preset, name, error) && read_bank(probe, channel, &mask, error) &&
                (plain || derive(&mask, request->matrix, &derived, error)) &&
                save(plain ? &mask : &derived, name, error);
    if (good && strcmp(name, request->path) != 0)
        rb_report_note("wrote %s", name);
    free(mask.cells);
    free(derived.cells);
    return good;
}

bool rb_export_matrix(const rowband_preset *preset, const rowband_engine *engine,
                      const rb_export *request, rowband_error *error)
{
    bool good = true;
    for (size_t stage = 0; good && stage < rowband_stage_count(engine); stage++) {
        rb_probe probe;
        good = rb_probe_init(&probe, engine, stage, error);
        for (size_t channel = 0; good && channel < probe.channels; channel++)
            good = export_channel(preset, &probe, channel, request, error);
        rb_probe_clear(&probe);
    }
    return good;
}
