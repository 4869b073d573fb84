#include "base/numbers.h"
#include "support/random.h"
#include "support/suite.h"
#include "text/number.h"
#include "text/words.h"

#include <stdio.h>

static const struct {
    const char *text;
    rb_unit unit;
    double value;
} good[] = {
    {"0", RB_UNIT_NONE, 0},
    {" -1.5 ", RB_UNIT_NONE, -1.5},
    {"+.5", RB_UNIT_NONE, 0.5},
    {"5.", RB_UNIT_NONE, 5},
    {"1E-3", RB_UNIT_NONE, 0.001},
    {"010", RB_UNIT_NONE, 10},
    {"−6 dB", RB_UNIT_DB, -6},
    {"2 kHz", RB_UNIT_HERTZ, 2000},
    {"2.5K", RB_UNIT_HERTZ, 2500},
    {"440hz", RB_UNIT_HERTZ, 440},
    {"20 ms", RB_UNIT_SECONDS, 0.02},
    {"250 µs", RB_UNIT_SECONDS, 0.00025},
    {"2 min", RB_UNIT_SECONDS, 120},
    {"30 %", RB_UNIT_SHARE, 0.3},
    {"90°", RB_UNIT_CYCLES, 0.25},
    {"24 dB/octave", RB_UNIT_SLOPE, 24},
    {"100000000000000000000000000000000000000000000000000", RB_UNIT_NONE, 1e50},
    {"0.00000000000000000000000000000000000000000000000001", RB_UNIT_NONE, 1e-50},
};

START_TEST(reads_numbers_with_units)
{
    double value = NAN;
    ck_assert_int_eq(rb_parse_number(good[_i].text, good[_i].unit, &value), RB_NUMBER_OK);
    ck_assert_double_eq(value, good[_i].value);
}

static const struct {
    const char *text;
    rb_number_fault fault;
} bad[] = {
    {"", RB_NUMBER_SYNTAX},          {".", RB_NUMBER_SYNTAX},
    {"--1", RB_NUMBER_SYNTAX},       {"1.2.3", RB_NUMBER_SYNTAX},
    {"0x10", RB_NUMBER_SYNTAX},      {"1 000", RB_NUMBER_SYNTAX},
    {"300 * p", RB_NUMBER_SYNTAX},   {"1/p", RB_NUMBER_SYNTAX},
    {"info", RB_NUMBER_SYNTAX},      {"nan.csv", RB_NUMBER_SYNTAX},
    {"0,5", RB_NUMBER_COMMA},        {"1,000 Hz", RB_NUMBER_COMMA},
    {"NaN", RB_NUMBER_NOT_FINITE},   {"-.inf", RB_NUMBER_NOT_FINITE},
    {"1e999", RB_NUMBER_NOT_FINITE}, {"1e308k", RB_NUMBER_NOT_FINITE},
    {"20 ms", RB_NUMBER_UNIT},       {"50%", RB_NUMBER_UNIT},
};

START_TEST(names_each_fault)
{
    double value = 7;
    ck_assert_int_eq(rb_parse_number(bad[_i].text, RB_UNIT_HERTZ, &value), bad[_i].fault);
    ck_assert_double_eq(value, 7);
}

static const struct {
    const char *text;
    double real, imaginary;
} complex_numbers[] = {
    {"2+3i", 2, 3},   {"-i", 0, -1},         {"1-4j", 1, -4},           {"j", 0, 1},
    {"3", 3, 0},      {"2 - i", 2, -1},      {" (1e-1+2E1J)", 0.1, 20}, {"3i+2", 2, 3},
    {"1+-2j", 1, -2}, {"1.0 + 2.0im", 1, 2}, {"2+3*I", 2, 3},
};

START_TEST(reads_complex_numbers)
{
    double value[2];
    ck_assert_int_eq(rb_parse_complex(complex_numbers[_i].text, value), RB_NUMBER_OK);
    ck_assert_double_eq(value[0], complex_numbers[_i].real);
    ck_assert_double_eq(value[1], complex_numbers[_i].imaginary);
}

START_TEST(refuses_broken_complex_numbers)
{
    static const char *const broken[] = {"",     "1+2",  "i+i", "1+", "(1+i",
                                         "1+i)", "1 2i", "2*",  "i2"};
    double value[2];
    for (size_t i = 0; i < RB_COUNT(broken); i++)
        ck_assert_msg(rb_parse_complex(broken[i], value) == RB_NUMBER_SYNTAX, "%s", broken[i]);
    ck_assert_int_eq(rb_parse_complex("1+nanj", value), RB_NUMBER_NOT_FINITE);
    ck_assert_int_eq(rb_parse_complex("1+0,5i", value), RB_NUMBER_COMMA);
}

START_TEST(printed_doubles_read_back_exactly)
{
    random_source random = {1};
    for (int i = 0; i < 5000; i++) {
        double expected =
            random_between(&random, -1, 1) * pow(10, random_between(&random, -300, 300));
        char text[40];
        snprintf(text, sizeof text, "%.17g", expected);
        double value = 0;
        if (rb_parse_number(text, RB_UNIT_NONE, &value) != RB_NUMBER_OK || value != expected)
            ck_abort_msg("%s was read as %.17g", text, value);
    }
}

START_TEST(finds_the_word_that_was_meant)
{
    static const char *const words[] = {"cutoff", "gain", "interpolation", "q", NULL};
    ck_assert_str_eq(rb_nearest_word("cutof", words, NULL), "cutoff");
    ck_assert_str_eq(rb_nearest_word("GIAN", NULL, words), "gain");
    ck_assert_str_eq(rb_nearest_word("interp", words, NULL), "interpolation");
    ck_assert_ptr_null(rb_nearest_word("resonance", words, NULL));
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_numbers_with_units, 0, RB_COUNT(good));
    tcase_add_loop_test(tests, names_each_fault, 0, RB_COUNT(bad));
    tcase_add_loop_test(tests, reads_complex_numbers, 0, RB_COUNT(complex_numbers));
    tcase_add_test(tests, refuses_broken_complex_numbers);
    tcase_add_test(tests, printed_doubles_read_back_exactly);
    tcase_add_test(tests, finds_the_word_that_was_meant);
}
