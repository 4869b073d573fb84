/* Taps, curves and points, as other programs write them. */
#include "base/numbers.h"
#include "support/command.h"
#include "support/suite.h"
#include "text/csv.h"
#include "text/curve.h"
#include "text/taps.h"

#include <stdlib.h>

#define REW_HEADER(length, interval)                                                               \
    "* Impulse Response data\n* Source: 2i2, 1\n0.5 // Peak value before normalisation\n"          \
    "1 // Peak index\n" length " // Response length\n" interval " // Sample interval (seconds)\n"  \
    "0.0 // Start time (seconds)\n120.0 // Data offset (dB)\n* Data start\n"

static void assert_warning(const rb_warnings *warnings, const char *part)
{
    ck_assert_msg(warnings->count == (part != NULL), "%zu warnings: %s", warnings->count,
                  warnings->text[0]);
    if (part)
        assert_contains(warnings->text[0], part);
}

static void assert_cells(rb_table *table, size_t rows, size_t columns, const double *expected)
{
    ck_assert_uint_eq(table->rows, rows);
    ck_assert_uint_eq(table->columns, columns);
    for (size_t i = 0; i < rows * columns; i++)
        ck_assert_double_eq_tol(table->real[i], expected[i], 1e-12);
    rb_table_clear(table);
}

/* Each holds 0.1, 0.5, -0.25, 1.125, in one channel or two. */
static const struct {
    const char *text;
    size_t channels;
    double rate;
    const char *warning;
} taps[] = {
    {"0.1\n0.5\n-0.25\n1.125\n", 1, 0, NULL},
    {"0.1,0.5,-0.25,1.125", 1, 0, NULL},
    {"[0.1, 0.5, -0.25,\n 1.125]\n", 1, 0, NULL},
    {"# three a line\n0.1 0.5 -0.25\n1.125\n", 1, 0, NULL},
    {"// fs = 44.1 kHz\n0.1, // first\n0.5,\n-0.25,\n1.125,\n", 1, 44100, NULL},
    {"0,1;0,5;-0,25;1,125\n", 1, 0, NULL},
    {"0,1 0,5 -0,25 1,125\n", 1, 0, NULL},
    {"0.1 0.5\n-0.25\n1.125\n", 1, 0, "line 2 is not as long"},
    {REW_HEADER("4", "2.0833333333333333E-5") "0.1\n0.5\n-0.25\n1.125\n", 1, 48000, NULL},
    {REW_HEADER("4", "2,2676E-5") "1,0E-1\n0,5\n-0,25\n1,125\n", 1, 44100, NULL},
    {REW_HEADER("9", "1.0416666666666666E-5") "0.1\n0.5\n-0.25\n1.125\n", 1, 96000, "4 of its 9"},
    {"time (ms),value\n0,0.1\n0.125,0.5\n0.25,-0.25\n0.375,1.125\n", 1, 8000, NULL},
    {"n;h\n1;0.1\n2;0.5\n3;-0.25\n4;1.125\n", 1, 0, NULL},
    {"0 0.1\n0.0000625 0.5\n0.000125 -0.25\n0.0001875 1.125\n", 1, 16000, "rises evenly"},
    {"; Sample Rate 8000\n; Channels 2\n  0  0.1  0.5\n 0.000125 -0.25 1.125\n", 2, 8000, NULL},
    {"left,right,t (s)\n0.1,0.5,0\n-0.25,1.125,0.001\n", 2, 1000, NULL},
    {"h\n\"\"\n0.1\n0.5\n-0.25\n1.125\n", 1, 0, "line 2 is empty"},
    {"Low-pass with 60 dB of rejection\n\n0.1\n0.5\n-0.25\n1.125\n", 1, 0, NULL},
    {",0.1,0.5,-0.25,1.125", 1, 0, "empty cell"},
    {"Right;Left\n0.5;0.1\n1.125;-0.25\n", 2, 0, NULL},
    {"left,right\n0.1,0.5\n-0.25,1.125\n", 2, 0, NULL},
};

START_TEST(taps_are_read_in_every_layout)
{
    char *text = strdup(taps[_i].text);
    rb_text_taps got;
    rb_warnings warnings = {0};
    rowband_error error;
    ck_assert_msg(rb_taps_parse(text, &got, &warnings, &error), "%s", error.message);
    assert_cells(&got.table, 4 / taps[_i].channels, taps[_i].channels,
                 (double[]){0.1, 0.5, -0.25, 1.125});
    ck_assert_double_eq(got.rate, taps[_i].rate);
    assert_warning(&warnings, taps[_i].warning);
    ck_assert(!rb_text_is_curve(taps[_i].text));
    free(text);
}
END_TEST

START_TEST(a_count_before_the_taps_is_noticed)
{
    char text[] = "3\n0.25\n0.5\n0.25\n";
    rb_text_taps got;
    rb_warnings warnings = {0};
    ck_assert(rb_taps_parse(text, &got, &warnings, &(rowband_error){0}));
    assert_cells(&got.table, 4, 1, (double[]){3, 0.25, 0.5, 0.25});
    assert_warning(&warnings, "counts the others");
}
END_TEST

/* Butterworth's low-pass of the second order at a quarter of the rate, as b and a. */
static const char *const recursive[] = {
    "# b\n0.2929 0.5858 0.2929\n# a\n1 0 0.1716\n",
    "% numerator\n0.2929\n0.5858\n0.2929\n% denominator\n1\n0\n0.1716\n",
    "// b\n0.5858, 1.1716, 0.5858\n// a\n2, 0, 0.3432\n",
    "0.2929 0.5858 0.2929 # b\n1 0 0.1716 # a\n",
    "1.0,0,0.1716\n0.2929,0.5858,0.2929\n",
    "0.2929 0.5858 0.2929 1 0 0.1716\n",
};

START_TEST(a_recursive_filter_is_not_taken_for_taps_in_silence)
{
    char *text = strdup(recursive[_i]);
    rb_text_taps got;
    rb_warnings warnings = {0};
    ck_assert(rb_taps_parse(text, &got, &warnings, &(rowband_error){0}));
    assert_warning(&warnings, "IIR filter");
    rb_table_clear(&got.table);
    free(text);
}
END_TEST

static const char *const not_taps[][2] = {
    {"20 73.3 99.4\n200 80.1 12\n2000 78.5 -40\n", "'curves'"},
    {"frequency,raw\n20,1\n21,2\n", "'curves'"},
    {"GraphicEQ: 20 1; 30 2", "'curves'"},
    {"1,5\n-2,25\n3,5\n", "decimal commas"},
    {"time,h\n0,1\n1,0.5\n5,0.25\n", "even steps"},
    {"left,right\n0.1,0.2\n0.3\n0.4,0.5\n", "line 3 has 1 cell"},
    {"Sample Rate: 8000 Hz. Sample values on dB scale.\nLength: 2\n-20\n-6\n", "linear scale"},
    {"time,level (dB)\n0,-20\n0.001,-6\n", "linear scale"},
    {"real,imag\n1,0\n0.5,0.5\n", "complex"},
    {"0.1\nO.5\n0.2\n", "line 2"},
};

START_TEST(what_is_not_taps_is_refused_with_the_cause)
{
    char *text = strdup(not_taps[_i][0]);
    rb_text_taps got;
    rowband_error error;
    ck_assert(!rb_taps_parse(text, &got, NULL, &error));
    assert_contains(error.message, not_taps[_i][1]);
    free(text);
}
END_TEST

/* Each is -6.5 dB at 20 Hz, 1.5 at 200 and -2 at 2000. */
static const struct {
    const char *text, *heading, *warning;
} curves[] = {
    {"20 -6.5\n200 1.5\n2000 -2\n", NULL, NULL},
    {"* REW\n* Freq(Hz), SPL(dB), Phase(degrees)\n20.0, -6.5, 9\n200, 1.5, 3\n2000, -2, 0\n* end\n",
     NULL, NULL},
    {"\"Sens Factor =-1.378dB, SERNO: 7000001\"\n20\t-6.5\n200\t1.5\n2000\t-2\n", NULL, NULL},
    {"*1000Hz\t-38.5\n\n20\t-6.5\n200\t1.5\n2000\t-2\n", NULL, NULL},
    {"20,0 -6,5 9,1\n200,0 1,5 3,1\n2000,0 -2,0 0,0\n", NULL, NULL},
    {"GraphicEQ: 20 -6.5; 200 1.5; 2000 -2", NULL, NULL},
    {"2 kHz,-2 dB\n200 Hz,1.5 dB\n20 Hz,-6.5 dB\n", NULL, NULL},
    {"Freq (kHz) SPL (dB)\n0.02 -6.5\n0.2 1.5\n2 -2\n", NULL, NULL},
    {"phase;level;frequency\ndeg;dB;kHz\n9;-6,5;0,02\n3;1,5;0,2\n0;-2;2\n", NULL, NULL},
    {"frequency,raw,target\n20,-6.5,1\n200,1.5,\n2000,-2,3\n", NULL, "among raw, target"},
    {"frequency,raw,equalization\n20,6,-6.5\n200,-1,1.5\n2000,2,-2\n", NULL,
     "'equalization' was used"},
    {"frequency,error_smoothed,error\n20,0,-6.5\n200,0,1.5\n2000,0,-2\n", "Error", NULL},
    {"Hz,magnitude (linear)\n20,-6.5\n200,1.5\n2000,-2\n", NULL, "read as dB"},
    {"Hz,Attenuation (dB)\n20,-6.5\n200,1.5\n2000,-2\n", NULL, "boosts by up to 1.5 dB"},
    {"Freq (Hz) Insertion loss (dB)\n20 -6.5\n200 1.5\n2000 -2\n", NULL, "read as gain"},
    {"# f,cut\n20,-6.5\n200,1.5\n2000,-2\n", NULL, "read as gain"},
    {"f,loss,gain\n20,6.5,-6.5\n200,-1.5,1.5\n2000,2,-2\n", "gain", NULL},
};

START_TEST(curves_are_read_in_every_layout)
{
    char *text = strdup(curves[_i].text);
    rb_table got;
    rb_warnings warnings = {0};
    rowband_error error;
    ck_assert_msg(rb_curve_parse(text, curves[_i].heading, &got, &warnings, &error), "%s",
                  error.message);
    assert_cells(&got, 3, 2, (double[]){20, -6.5, 200, 1.5, 2000, -2});
    assert_warning(&warnings, curves[_i].warning);
    ck_assert(rb_text_is_curve(curves[_i].text));
    free(text);
}
END_TEST

START_TEST(ratios_are_not_taken_for_db_in_silence)
{
    char ratios[] = "f,magnitude\n20,1\n2000,0.5\n", db[] = "f,magnitude (dB)\n20,1\n2000,0.5\n";
    rb_table got;
    rb_warnings warnings = {0};
    ck_assert(rb_curve_parse(_i ? db : ratios, NULL, &got, &warnings, &(rowband_error){0}));
    assert_cells(&got, 2, 2, (double[]){20, 1, 2000, 0.5});
    assert_warning(&warnings, _i ? NULL : "ratios");
}
END_TEST

START_TEST(a_loss_with_minus_signs_needs_no_warning)
{
    char text[] = "f,attenuation\n20,0\n2000,-12\n";
    rb_table got;
    rb_warnings warnings = {0};
    ck_assert(rb_curve_parse(text, NULL, &got, &warnings, &(rowband_error){0}));
    assert_cells(&got, 2, 2, (double[]){20, 0, 2000, -12});
    assert_warning(&warnings, NULL);
}
END_TEST

static const char *const not_curves[][2] = {
    {"0.1\n0.5\n", "'impulses'"},
    {REW_HEADER("2", "1e-4") "0.1\n0.5\n", "'impulses'"},
    {"time,value\n0,1\n1,0.5\n", "'impulses'"},
    {"Preamp: -6 dB\nFilter 1: ON PK Fc 105 Hz Gain 3 dB Q 0.7\n", "list of filters"},
    {"20 1\n500 2\n1.000 3\n2000 4\n", "line 3: 1 Hz comes after 500"},
    {"20,1.5\n1,000,2.5\n", "line 2 has 3 cells"},
    {"20,0, 73,3\n200,0, 80,1\n", "line 1"},
    {"1000 -3\n", "two frequencies"},
};

START_TEST(what_is_not_a_curve_is_refused_with_the_cause)
{
    char *text = strdup(not_curves[_i][0]);
    rb_table got;
    rowband_error error;
    ck_assert(!rb_curve_parse(text, NULL, &got, NULL, &error));
    assert_contains(error.message, not_curves[_i][1]);
    free(text);
}
END_TEST

/* Each is 0.5 at 0.25 s, and 1.5 at 1 s. */
static const char *const points[][2] = {
    {"0.25,0.5,New Point\n1,1.5,New Point\n", NULL},
    {"0.25,0.5\n1,1.5,2nd verse, loud\n", NULL},
    {"time,position\n0.25,0.5,\"a\"\n1,1.5\n", NULL},
    {"time,position\ns,-\n0.25,0.5\n1,1.5\n", NULL},
    {"time,position\n-,-\n0.25,0.5\n1,1.5\n", NULL},
    {"position;time\n[-];[ms]\n0,5;250\n1,5;1000\n", NULL},
    {"time position\nms %\n250 50\n1000 150\n", NULL},
    {"time\tposition\n0.250000\t0.500000\n1.000000\t1.500000\n", NULL},
    {"0.250000\t0.500000\t\n1.000000\t1.500000\t\n", "regions"},
    {"0.25\t0.5\tverse\n1\t1.5\tchorus\n", "regions"},
    {"start,end\n0.25,0.5\n1,1.5\n", "regions"},
};

START_TEST(points_may_have_labels_and_units_and_regions_are_noticed)
{
    rb_table got;
    rb_warnings warnings = {0};
    rowband_error error;
    ck_assert_msg(rb_csv_parse(points[_i][0], RB_CELLS_POINTS, &got, &warnings, &error), "%s",
                  error.message);
    assert_cells(&got, 2, 2, (double[]){0.25, 0.5, 1, 1.5});
    assert_warning(&warnings, points[_i][1]);
}
END_TEST

START_TEST(part_of_a_number_is_no_label)
{
    static const char *const texts[] = {"0,0,A\n1,0,5,B\n", "0 0\n1 50 %\n"};
    rb_table got;
    rowband_error error;
    ck_assert(!rb_csv_parse(texts[_i], RB_CELLS_POINTS, &got, NULL, &error));
    assert_contains(error.message, "line 2");
}
END_TEST

/* Each is (1.5, 0, 3) and (4, 0, 6). */
static const char *const places[][2] = {
    {"1.5,0,3\n4,0,6\n", NULL},
    {"Z (m);X (m);Y (m)\n3;1,5;0\n6;4;0\n", NULL},
    {"mic_z mic_x\n3 1.5\n6 4\n", NULL},
    {"x,y,z\nm,-,m\n1.5,0,3\n4,0,6\n", NULL},
    {"index,x,z,file\n0,1.5,3,a.wav\n1,4,6\n", "'index' is unused"},
};

START_TEST(headings_say_which_coordinate_is_which)
{
    rb_table got;
    rb_warnings warnings = {0};
    rowband_error error;
    ck_assert_msg(rb_csv_parse(places[_i][0], RB_CELLS_PLACES, &got, &warnings, &error), "%s",
                  error.message);
    assert_cells(&got, 2, 3, (double[]){1.5, 0, 3, 4, 0, 6});
    assert_warning(&warnings, places[_i][1]);
}
END_TEST

START_TEST(a_missing_coordinate_is_not_zero)
{
    rb_table got;
    rowband_error error;
    ck_assert(!rb_csv_parse("x,y\n,1\n2,3\n", RB_CELLS_PLACES, &got, NULL, &error));
    assert_contains(error.message, "line 2, column 1: the cell is empty");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, taps_are_read_in_every_layout, 0, RB_COUNT(taps));
    tcase_add_loop_test(tests, a_recursive_filter_is_not_taken_for_taps_in_silence, 0,
                        RB_COUNT(recursive));
    tcase_add_test(tests, a_loss_with_minus_signs_needs_no_warning);
    tcase_add_test(tests, a_count_before_the_taps_is_noticed);
    tcase_add_loop_test(tests, what_is_not_taps_is_refused_with_the_cause, 0, RB_COUNT(not_taps));
    tcase_add_loop_test(tests, curves_are_read_in_every_layout, 0, RB_COUNT(curves));
    tcase_add_loop_test(tests, what_is_not_a_curve_is_refused_with_the_cause, 0,
                        RB_COUNT(not_curves));
    tcase_add_loop_test(tests, points_may_have_labels_and_units_and_regions_are_noticed, 0,
                        RB_COUNT(points));
    tcase_add_loop_test(tests, ratios_are_not_taken_for_db_in_silence, 0, 2);
    tcase_add_loop_test(tests, headings_say_which_coordinate_is_which, 0, RB_COUNT(places));
    tcase_add_test(tests, a_missing_coordinate_is_not_zero);
    tcase_add_loop_test(tests, part_of_a_number_is_no_label, 0, 2);
}
