/* NumPy itself writes the files. */
#include "base/numbers.h"
#include "support/command.h"
#include "support/suite.h"
#include "text/npy.h"

#include <unistd.h>

#define PYTHON "/usr/bin/python3"

static void run_numpy(const char *program)
{
    save_text("make.py", program);
    run_ok(PYTHON " make.py");
}

static bool read_file(const char *path, rb_cells cells, rb_table *table, rowband_error *error)
{
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "%s was not written", path);
    bool read = rb_npy_read(file, cells, table, error);
    fclose(file);
    return read;
}

static void assert_array(const char *path, const char *type)
{
    static const double values[] = {1, -2.5, 3, 100, 0, -128};
    rb_table table;
    rowband_error error = {0};
    ck_assert_msg(read_file(path, RB_CELLS_COMPLEX, &table, &error), "%s: %s", path, error.message);
    ck_assert(table.rows == 2 && table.columns == 3 && !table.imaginary == (*type != 'c'));
    for (size_t i = 0; i < 6; i++) {
        double expected = strchr("iu", *type) ? trunc(values[i]) : values[i];
        ck_assert_double_eq(table.real[i], *type == 'u' ? fabs(expected) : expected);
        if (table.imaginary)
            ck_assert_double_eq(table.imaginary[i], 2 * expected);
    }
    rb_table_clear(&table);
}

START_TEST(every_type_order_and_version_reads_the_same)
{
    static const char *const types[] = {"f2", "f4", "f8", "c8", "c16", "i1", "i2",
                                        "i4", "i8", "u1", "u2", "u4",  "u8"};
    run_numpy("import itertools, numpy\n"
              "a = numpy.array([[1, -2.5, 3], [100, 0, -128]])\n"
              "for t in 'f2 f4 f8 c8 c16 i1 i2 i4 i8 u1 u2 u4 u8'.split():\n"
              "    b = {'u': abs(a), 'c': a * (1 + 2j)}.get(t[0], a)\n"
              "    for i, (e, o, v) in enumerate(itertools.product('<>', 'CF', (1, 2, 3))):\n"
              "        with open(f'{t}-{i}.npy', 'wb') as f:\n"
              "            numpy.lib.format.write_array(f, b.astype(e + t, order=o), (v, 0))\n");
    for (size_t i = 0; i < RB_COUNT(types) * 12; i++) {
        char path[32];
        snprintf(path, sizeof path, "%s-%zu.npy", types[i / 12], i % 12);
        assert_array(path, types[i / 12]);
    }
}

START_TEST(odd_arrays_are_read_or_refused_with_the_cause)
{
    static const char *const refused[][2] = {
        {"cube.npy", "3 dimensions"},   {"none.npy", "no numbers"},
        {"words.npy", "type is '<U1'"}, {"objects.npy", "type is '|O'"},
        {"records.npy", ".astype"},     {"nan.npy", "element [1, 0] is NaN"},
        {"complex.npy", "is complex"},  {"short.npy", "cut short"}};
    run_numpy("from numpy import *\n"
              "save('cube', ones((2, 2, 2))); save('none', ones((0, 3))); save('words', ['a'])\n"
              "save('objects', array([None])); save('records', ones(2, dtype='f4,f4'))\n"
              "save('nan', [[1, 2], [nan, 3]]); save('complex', [1 + 0.01j])\n"
              "save('short', ones(9)); open('short.npy', 'r+').truncate(150)\n"
              "save('rounded', [1 + 1e-17j, 2, 3])\n");
    rb_table table;
    rowband_error error;
    for (size_t i = 0; i < RB_COUNT(refused); i++) {
        ck_assert(!read_file(refused[i][0], RB_CELLS_REAL, &table, &error));
        assert_contains(error.message, refused[i][1]);
    }
    ck_assert(read_file("rounded.npy", RB_CELLS_REAL, &table, &error));
    ck_assert(table.rows == 3 && table.columns == 1 && table.real[2] == 3 && !table.imaginary);
    rb_table_clear(&table);
}

void add_tests(TCase *tests)
{
    if (access("/usr/lib/python3/dist-packages/numpy", R_OK) != 0)
        skip_all("Debian's python3-numpy is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, every_type_order_and_version_reads_the_same);
    tcase_add_test(tests, odd_arrays_are_read_or_refused_with_the_cause);
}
