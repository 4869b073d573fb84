/* Input past a limit is refused, and before much memory has been used. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static void assert_refused(rowband_error error, const char *cause)
{
    assert_contains(error.message, cause);
    ck_assert_int_eq(error.status, ROWBAND_ERROR_LIMIT);
#ifndef ROWBAND_SANITIZED
    struct rusage usage;
    ck_assert_int_eq(getrusage(RUSAGE_SELF, &usage), 0);
    ck_assert_int_lt(usage.ru_maxrss, 100 * 1024);
#endif
}

/* In `repeated`, a # stands for the count so far. */
static void save_repeated(const char *path, const char *start, const char *repeated, size_t count,
                          const char *end)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(start, file);
    for (size_t i = 0; i < count; i++)
        for (const char *at = repeated; *at; at++)
            *at == '#' ? fprintf(file, "%zu", i) : fputc_unlocked(*at, file);
    fputs(end, file);
    ck_assert_int_eq(fclose(file), 0);
}

static const struct {
    const char *start, *repeated;
    size_t count;
    const char *end, *cause;
} presets[] = {
    {"about: ", "x", 3 << 20, "", "limit of 2 MB"},
    {"mask: ", "[", 1000000, "", "16 deep"},
    {"mask: {matrix: [", "1,", 900000, "1]}", "250000 values"},
    {"mask: {matrix: [", "[1],", 400000, "1]}", "250000 values"},
    {"a: &a [1, 1, 1, 1, 1, 1, 1, 1]\n", "a#: &a [*a, *a, *a, *a, *a, *a]\n", 30, "", "aliases"},
    {"", "a#: &a# 1\n", 257, "", "256 anchors"},
    {"", "a#: 1\n", 100000, "", "1024 keys"},
    {"stages:\n", "- mask: {matrix: 1}\n", 17, "", "17 stages; the limit is 16"},
    {"mask: {terms: [", "{mask: 1, gain: 1}, ", 257, "]}", "limit of 256"},
    {"mask: {impulses: [", "a#.wav, ", 50000, "]}", "named files"},
    {"mask: {bands: [[", "1, ", 20000, "]]}", "the limit is 512 MB"},
    {"mask: {terms: {mask: &v [", "1, ", 20000, "], gain: *v}}", "the limit is 512 MB"},
};

START_TEST(a_preset_past_a_limit)
{
    save_repeated("big.yaml", presets[_i].start, presets[_i].repeated, presets[_i].count,
                  presets[_i].end);
    rowband_error error = {0};
    rowband_preset *preset = rowband_preset_load("big.yaml", &error);
    assert_refused(preset ? refusal_of_preset(preset) : error, presets[_i].cause);
}

START_TEST(a_table_past_a_limit)
{
    static const char *const preset = "mask: {matrix: table}";
    save_repeated("table", "", "1,", (1 << 20) + 1, "");
    assert_refused(refusal_of_text(preset), "1 x 1048577");

    save_repeated("table", "gr\xf6\xdf\n", "0.5\r\n", 13000000, "");
    assert_refused(refusal_of_text(preset), "13000000 x 1");
    ck_assert_int_eq(truncate("table", 1 << 30), 0);
    assert_refused(refusal_of_text(preset), "limit of 64 MB");

    char npy[128] =
        "\x93NUMPY\1\0\x76\0{'descr': '<f4', 'fortran_order': False, 'shape': (9000, 9000)}";
    save_bytes("table", npy, sizeof npy);
    ck_assert_int_eq(truncate("table", 1 << 30), 0);
    assert_refused(refusal_of_text(preset), "9000 x 9000");
}

/* Each of these tables is within the limits on tables, and would fill 96 MB or more if read. */
static const char *const uses[][3] = {
    {"mask: {bands: table}", "(1000, 30000)", "the limit is 512 MB"},
    {"mask: {bands: {0: table}}", "(12000000,)", "columns; the limit is"},
    {"mask: {terms: {mask: table, gain: table}}", "(12000000,)", "columns; the limit is"},
    {"mask: {matrix: 1}\nmotion: {points: table}", "(12000000, 2)", "points are past the limit"},
};

START_TEST(a_table_too_large_for_its_use_is_not_read)
{
    char npy[128] = "\x93NUMPY\1\0\x76";
    snprintf(npy + 10, sizeof npy - 10, "{'descr': '|u1', 'fortran_order': False, 'shape': %s}",
             uses[_i][1]);
    save_bytes("table", npy, sizeof npy);
    ck_assert_int_eq(truncate("table", 1 << 25), 0);
    assert_refused(refusal_of_text(uses[_i][0]), uses[_i][2]);
}

START_TEST(a_bank_past_a_limit)
{
    static const size_t sizes[][3] = {
        {12000001, 1, 1}, {1, (1 << 20) + 1, 1}, {1, 1, 65}, {20000, 20000, 1}};
    for (size_t i = 0; i < RB_COUNT(sizes); i++) {
        rowband_error error;
        ck_assert_ptr_null(rowband_preset_from_bank((const float[]){1}, sizes[i][0], sizes[i][1],
                                                    sizes[i][2], &error));
        assert_refused(error, "the limit is");
    }
}

START_TEST(stages_that_will_not_fit_are_refused_before_they_are_designed)
{
    save_repeated(
        "big.yaml", "stages:\n",
        "- mask: {shape: lowpass, cutoff: [40, 16000], q: 8, phase: minimum, taps: 32768}\n", 16,
        "");
    rowband_preset *preset = rowband_preset_load("big.yaml", NULL);
    rowband_error error;
    ck_assert_ptr_null(rowband_engine_new(preset, 48000, 1, NULL, &error));
    assert_refused(error, "MB for masks, and the limit is 512 MB");
    rowband_preset_free(preset);
}

#ifndef ROWBAND_SANITIZED /* a sanitizer reserves terabytes */
/* Each channel remembers a million samples, which is 4 MB at the very least. */
START_TEST(an_engine_that_will_not_fit_is_refused_with_both_figures)
{
    static float taps[1 << 20] = {1};
    taps[RB_COUNT(taps) - 1] = 1;
    rowband_preset *preset = rowband_preset_from_bank(taps, RB_COUNT(taps), 1, 1, NULL);
    ck_assert_int_eq(setrlimit(RLIMIT_DATA, &(struct rlimit){200 << 20, 200 << 20}), 0);
    rowband_error error;
    ck_assert_ptr_null(rowband_engine_new(preset, 48000, 64, NULL, &error));
    assert_refused(error, "ulimit -d");
    double needs = strtod(strstr(error.message, "about ") + strlen("about "), NULL);
    double limit = strtod(strstr(error.message, "limit is ") + strlen("limit is "), NULL);
    ck_assert_msg(needs > 256 && needs < 1024 && limit > 150 && limit <= 200, "%s", error.message);

    float *columns = calloc(30, sizeof taps);
    ck_assert_ptr_null(rowband_preset_from_bank(columns, RB_COUNT(taps), 30, 1, &error));
    assert_refused(error, "needs about 120 MB");
    free(columns);

    rowband_engine *engine = rowband_engine_new(preset, 48000, 10, NULL, &error);
    ck_assert_msg(engine, "%s", error.message);
    ck_assert_ptr_null(rowband_engine_copy(engine, NULL, &error));
    assert_contains(error.message, "the limit is");
    rowband_engine_free(engine);
    rowband_preset_free(preset);
}
#endif

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_preset_past_a_limit, 0, RB_COUNT(presets));
    tcase_add_test(tests, a_table_past_a_limit);
    tcase_add_loop_test(tests, a_table_too_large_for_its_use_is_not_read, 0, RB_COUNT(uses));
    tcase_add_test(tests, a_bank_past_a_limit);
    tcase_add_test(tests, stages_that_will_not_fit_are_refused_before_they_are_designed);
#ifndef ROWBAND_SANITIZED
    tcase_add_test(tests, an_engine_that_will_not_fit_is_refused_with_both_figures);
#endif
}
