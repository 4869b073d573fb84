#include "text/npy.h"

#include "base/numbers.h"
#include "text/words.h"

#include <stdlib.h>
#include <string.h>

#define MAX_HEADER 4096

enum {
    CHUNK_BYTES = 16384
};

static uint64_t read_bits(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

/* What follows 'key': in the header, which is a Python dictionary; "" if the key is absent. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? rb_skip_blanks(at + 1) : "";
}

static bool fail_damaged(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "the NPY header is damaged; write the file with numpy.save");
}

static bool is_known_type(char kind, size_t size)
{
    if (kind == 'c')
        return size == 8 || size == 16;
    if (size == 1)
        return kind == 'i' || kind == 'u' || kind == 'b';
    return (kind == 'f' || kind == 'i' || kind == 'u') && (size == 2 || size == 4 || size == 8);
}

static bool parse_type(const char *text, rb_npy_array *array, rowband_error *error)
{
    if (*text == '\0')
        return fail_damaged(error);
    bool simple = (text[0] == '\'' || text[0] == '"') && text[1] && strchr("<>|", text[1]) &&
                  text[2] && rb_is_digit(text[3]);
    size_t size = simple ? strtoul(text + 3, NULL, 10) : 0;
    if (!simple || !is_known_type(text[2], size))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "the array's type is %.*s; convert it with .astype(float) or "
                       ".astype(complex)",
                       (int)rb_min(strcspn(text, ",\n"), 20), text);
    array->big_endian = text[1] == '>';
    array->kind = text[2];
    array->size = array->kind == 'c' ? size / 2 : size;
    return true;
}

static bool parse_shape(const char *text, rb_npy_array *array, rowband_error *error)
{
    if (!rb_skip_word(&text, "("))
        return fail_damaged(error);
    for (text = rb_skip_blanks(text); rb_is_digit(*text); array->dimensions++) {
        char *end = NULL;
        size_t length = strtoul(text, &end, 10);
        if (array->dimensions < RB_COUNT(array->lengths))
            array->lengths[array->dimensions] = length;
        text = end + strspn(end, "L, ");
    }
    return *text == ')' || fail_damaged(error);
}

static bool read_header(FILE *file, rb_npy_array *array, rowband_error *error)
{
    unsigned char start[12];
    if (fread(start, 1, 8, file) != 8 || memcmp(start, RB_NPY_MAGIC, 6) != 0)
        return fail_damaged(error);
    if (start[6] < 1 || start[6] > 3)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "NPY version %d is unknown; expected 1 to 3",
                       start[6]);
    size_t width = start[6] == 1 ? 2 : 4;
    if (fread(start + 8, 1, width, file) != width)
        return fail_damaged(error);
    size_t length = (size_t)read_bits(start + 8, width, false);
    char header[MAX_HEADER + 1] = "";
    if (length > MAX_HEADER || fread(header, 1, length, file) != length)
        return fail_damaged(error);
    const char *order = value_of(header, "fortran_order");
    array->by_column = rb_skip_word(&order, "True");
    if (!array->by_column && !rb_skip_word(&order, "False"))
        return fail_damaged(error);
    return parse_type(value_of(header, "descr"), array, error) &&
           parse_shape(value_of(header, "shape"), array, error);
}

static size_t cell_size(const rb_npy_array *array)
{
    return array->kind == 'c' ? 2 * array->size : array->size;
}

static bool fail_cut_short(const rb_npy_array *array, rowband_error *error)
{
    char third[32] = "";
    if (array->dimensions == 3)
        snprintf(third, sizeof third, " x %zu", array->lengths[2]);
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "the file is cut short: its header promises %zu x %zu%s numbers",
                   array->lengths[0], array->lengths[1], third);
}

static bool check_length(FILE *file, const rb_npy_array *array, rowband_error *error)
{
    off_t start = ftello(file);
    off_t end = fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : -1;
    double needed = (double)array->lengths[0] * (double)array->lengths[1] *
                    (double)array->lengths[2] * (double)cell_size(array);
    if (fseeko(file, start, SEEK_SET) != 0 || (double)(end - start) < needed)
        return fail_cut_short(array, error);
    return true;
}

static double from_half(uint64_t bits)
{
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    if (exponent == 31)
        return NAN;
    double size = exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double decode_number(const unsigned char *bytes, const rb_npy_array *array)
{
    uint64_t bits = read_bits(bytes, array->size, array->big_endian);
    if (array->kind == 'i') {
        bool negative = bytes[array->big_endian ? 0 : array->size - 1] >= 0x80;
        uint64_t extension = array->size < 8 ? UINT64_MAX << 8 * array->size : 0;
        return negative ? -(double)~(bits | extension) - 1 : (double)bits;
    }
    if (array->kind == 'u' || array->kind == 'b')
        return (double)bits;
    if (array->size == 2)
        return from_half(bits);
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return array->size == 4 ? narrow.value : wide.value;
}

static bool read_cells(FILE *file, const rb_npy_array *array, rb_table *table, rowband_error *error)
{
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        unsigned char bytes[16];
        if (fread(bytes, cell_size(array), 1, file) != 1)
            return fail_cut_short(array, error);
        size_t cell = array->by_column ? i % table->rows * table->columns + i / table->rows : i;
        double imaginary = array->kind == 'c' ? decode_number(bytes + array->size, array) : 0;
        table->real[cell] = decode_number(bytes, array);
        if (!isfinite(table->real[cell]) || !isfinite(imaginary))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "element [%zu, %zu] is NaN or infinite; expected a finite number",
                           cell / table->columns, cell % table->columns);
        if (!rb_table_set_imaginary(table, cell, imaginary, error))
            return false;
    }
    return true;
}

static bool make_real(rb_table *table, rowband_error *error)
{
    if (!table->imaginary)
        return true;
    double peak = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++)
        peak = fmax(peak, fabs(table->real[i]));
    for (size_t i = 0; i < table->rows * table->columns; i++)
        if (fabs(table->imaginary[i]) > RB_NPY_ROUNDING * peak)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "element [%zu, %zu] is complex; expected real numbers",
                           i / table->columns, i % table->columns);
    free(table->imaginary);
    table->imaginary = NULL;
    return true;
}

bool rb_npy_open(FILE *file, size_t most_dimensions, rb_npy_array *array, rowband_error *error)
{
    *array = (rb_npy_array){.lengths = {1, 1, 1}};
    if (!read_header(file, array, error))
        return false;
    if (array->dimensions > most_dimensions)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the array has %zu dimensions; expected %s",
                       array->dimensions,
                       most_dimensions == 2 ? "one or two, or three under 'impulses'"
                                            : "one, two or three");
    return check_length(file, array, error);
}

bool rb_npy_measure(FILE *file, rb_table *size, rowband_error *error)
{
    rb_npy_array array;
    return rb_npy_open(file, 2, &array, error) &&
           rb_table_set_size(size, array.lengths[0], array.lengths[1], error);
}

bool rb_npy_read(FILE *file, rb_cells cells, rb_table *table, rowband_error *error)
{
    rb_npy_array array;
    *table = (rb_table){0};
    if (rb_npy_open(file, 2, &array, error) &&
        rb_table_init(table, array.lengths[0], array.lengths[1], error) &&
        read_cells(file, &array, table, error) &&
        (cells == RB_CELLS_COMPLEX || make_real(table, error)))
        return true;
    rb_table_clear(table);
    return false;
}

static bool is_native(const rb_npy_array *array, size_t size)
{
    return array->kind == 'f' && array->size == size &&
           array->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

static void decode_floats(const unsigned char *bytes, rb_npy_array *array, size_t count,
                          float *values)
{
    if (is_native(array, sizeof(double))) {
        for (size_t i = 0; i < count; i++) {
            double value = 0;
            memcpy(&value, bytes + i * sizeof value, sizeof value);
            values[i] = (float)value;
        }
        return;
    }
    for (size_t i = 0; i < count; i++, bytes += cell_size(array)) {
        values[i] = (float)decode_number(bytes, array);
        double imaginary = array->kind == 'c' ? fabs(decode_number(bytes + array->size, array)) : 0;
        if (!isfinite(imaginary))
            values[i] = NAN;
        else if (imaginary > array->imaginary_peak)
            array->imaginary_peak = imaginary;
    }
}

bool rb_npy_read_floats(FILE *file, rb_npy_array *array, size_t count, float *values,
                        rowband_error *error)
{
    if (is_native(array, sizeof(float)))
        return fread(values, sizeof(float), count, file) == count || fail_cut_short(array, error);
    unsigned char bytes[CHUNK_BYTES];
    for (size_t done = 0, part; done < count; done += part) {
        part = rb_min(count - done, sizeof bytes / cell_size(array));
        if (fread(bytes, cell_size(array), part, file) != part)
            return fail_cut_short(array, error);
        decode_floats(bytes, array, part, values + done);
    }
    return true;
}
