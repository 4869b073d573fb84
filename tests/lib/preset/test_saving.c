/* Presets and tables as people really save them: each gives the clean file's result, or a message
 * that names the cause. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

#define MARK "\xef\xbb\xbf"
#define NO_BREAK "\xc2\xa0"

typedef struct saving {
    const char *encoding, *start, *newline;
} saving;

static const saving savings[] = {
    {"UTF-8", "", "\n"},      {"UTF-8", "", "\r\n"},        {"UTF-8", "", "\r"},
    {"UTF-8", MARK, "\r\n"},  {"UTF-16LE", MARK, "\r\n"},   {"UTF-16BE", MARK, "\n"},
    {"UTF-16LE", "", "\n"},   {"UTF-16BE", "", "\n"},       {"UTF-32LE", MARK, "\n"},
    {"UTF-32BE", MARK, "\n"}, {"WINDOWS-1252", "", "\r\n"},
};

static void save_as(const char *path, const char *text, const saving *way)
{
    char plain[1024];
    char *end = stpcpy(plain, way->start);
    for (; *text; text++)
        end = stpcpy(end, *text == '\n' ? way->newline : (const char[]){*text, '\0'});
    char encoded[4 * sizeof plain];
    char *in = plain;
    char *out = encoded;
    size_t left = (size_t)(end - plain);
    size_t room = sizeof encoded;
    iconv_t converter = iconv_open(way->encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    save_bytes(path, encoded, sizeof encoded - room);
}

static const double clean_matrix[] = {1, -0.5, 1200.25, 0, 2, 0.125};

#define ABOUT "about: Café – 5 €\n"
#define ROWS "[[1, -0.5, 1200.25], [0, 2, 0.125]]"

static const char *const presets[] = {
    ABOUT "mask:\n  matrix: " ROWS "\nmotion:\n  lfo: saw\n  rate: 2\ngain: -6\nmix: 0.5\n",
    ABOUT
    "mask:\n\tmatrix:\n\t\t-\t[1, -0.5, 1200.25]\n\t\t-\t[0, 2, 0.125]\nmotion:\n\tlfo:\tsaw\n"
    "\trate: 2\t# Hz\n\t\ngain: -6\nmix: 0.5",
    ABOUT "MASK:\n    Matrix: " ROWS
          "\nMOTION: {LFO: SAW, RATE: 0.002 kHz}\nGain: -6 dB\nMix: 50 %\n",
    "---\n# größer\n\n" ABOUT "mask : {matrix: " ROWS
    ",}  \n\n\nmotion: {lfo: 'saw', rate: \"2Hz\"}\n"
    "gain: –6dB\nmix: .5\n...\n",
    "```yaml\n" ABOUT "mask:\n" NO_BREAK NO_BREAK "matrix: " ROWS
    "\nmotion: {lfo: saw, rate: 2" NO_BREAK "Hz}\ngain: -6\nmix: 5e-1\n```\n",
    "{\n\t\"about\": \"Café – 5 €\",\n\t\"mask\": {\"matrix\":" ROWS "},\n"
    "\t\"motion\": {\"lfo\": \"saw\", \"rate\": 2}, \"gain\": -6, \"mix\": 0.5\n}\n",
};

START_TEST(a_preset_reads_the_same)
{
    for (size_t way = 0; way < RB_COUNT(savings); way++) {
        save_as("MINE.YML", presets[_i], &savings[way]);
        rowband_error error = {0};
        rowband_preset *preset = rowband_preset_load("MINE.YML", &error);
        ck_assert_msg(preset, "%s: %s", savings[way].encoding, error.message);
        ck_assert_str_eq(rowband_preset_about(preset), "Café – 5 €");
        rb_design *design = design_preset(preset);
        assert_matrix(design->stages[0].bank, 2, 3, clean_matrix);
        ck_assert(design->gain_db == -6 && design->mix == 0.5);
        ck_assert_double_eq_tol(position_at(design->stages, 0.125), 0.25, 1e-12);
        rb_design_release(design);
    }
}

static const char *const matrices[] = {
    "1,-0.5,1200.25\n0,2,0.125\n",
    " 1 , -0.5 , 1200.25 \n+0,\t2.,.125",
    "1\t-0.5\t1200.25\n0\t2\t0.125\n",
    "1\t-0,5\t1200,25\n0\t2\t0,125\n",
    "1;-0,5;1200,25\n0;2;0,125\n",
    "1;-0.5;1200.25\n0;2;1.25E-01\n",
    "1|-0.5|1200.25\n0|2|0.125\n",
    "sep=;\nlinks;Mitte;größer\n1;-0,5;1200,25;\n;;;\n0;2;0,125;\n",
    "Masks, measured on 3 May\n\nfirst,second,third\n1,-0.5,1200.25\n\n0,2,0.125\n,,\n\n",
    "\"1\",\"-0.5\",\"1200.25\"\n\"0\",\"2\",\"0.125\"\n",
    "1,\"-0,5\",\"1200,25\"\n0,2,\"0,125\"\n",
    "# NumPy\n1.0e+00 -5.0e-01 1.20025e+03 # tap 0\n#2 2 2\n0.0e+00 2.0e+00 1.25e-01\n",
    "   1.0   -0.5   1200.25\n   0.0    2.0      0.125\n",
    ",,,\n,1,-0.5,1200.25\n,0,2,0.125\n",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,-0.5,1200.25\n\"2\",0,2,0.125\n",
    "1,–0.5,1200.25\n0,2,0.125\n\x1a",
};

START_TEST(a_matrix_reads_the_same)
{
    for (size_t way = 0; way < RB_COUNT(savings); way++) {
        save_as("M.CSV", matrices[_i], &savings[way]);
        rb_design *design = design_text("mask: {matrix: M.CSV}");
        assert_matrix(design->stages[0].bank, 2, 3, clean_matrix);
        ck_assert_uint_eq(design->warnings.count, 0);
        rb_design_release(design);
    }
}

static const char *const points[] = {
    "0,0\n0.5,1\n2.5,0.25\n",
    "Automation\ntime,position\n\n0,0\n0.5,1\n2.5,0.25",
    "Zeit;Position\n0;0\n0,5;1\n2,5;0,25\n",
    "time position\n0 0\n0.5 1\n2.5 0.25\n",
    "0 s\t0\n500 ms\t1\n2.5s\t0.25\n",
    "0%,0%\n5%,100%\n25%,25%\n",
    "Time (ms),Position\n0,0\n500,1\n2500,0.25\n",
    "time (%),position (%)\n0,0\n5,100\n25,25\n",
    "Time [us] Position [%]\n0 0\n500000 100\n2500000 25\n",
    "Zeit (min);Wert\n0;0\n0,5 s;1\n0,04166666666666667;0,25\n",
    "amount,ms\n0,0\n1,500\n0.25,2500\n",
    "position,time\n0,0\n1,0.5\n0.25,2.5\n",
    "time,position,note\n0,0,\"start, softly.\"\n0.5,1,\n2.5,0.25,end\n",
    ",t,p\n0,0,0\n1,0.5,1\n2,2.5,0.25\n",
};

START_TEST(points_counted_in_samples_are_not_read_as_seconds)
{
    save_text("p.csv", "sample,position\n0,0\n48000,1\n");
    rowband_error error = refusal_of_text("mask: {matrix: 1}\nmotion: {points: p.csv}");
    assert_contains(error.message, "counts time in samples");
}

START_TEST(points_read_the_same)
{
    for (size_t way = 0; way < RB_COUNT(savings); way++) {
        save_as("points.txt", points[_i], &savings[way]);
        rb_design *design = design_text("mask: {matrix: 1}\nmotion: {points: points.txt}");
        ck_assert_double_eq_tol(position_at(design->stages, 0.25), 0.5, 1e-12);
        ck_assert_double_eq_tol(position_at(design->stages, 1.5), 0.625, 1e-12);
        rb_design_release(design);
    }
}

static const char *const unclear[][2] = {
    {"", "the file is empty"},
    {"a,b\n", "no line starts with a number"},
    {"1,2,3\n4,5\n", "line 2 has 2 cells, but line 1 has 3"},
    {"1,,3\n4,5,6\n", "line 1, column 2: the cell is empty"},
    {",0,1\n0,0.5,0.25\n", "index column"},
    {"x,2\n3,4\n", "line 1, column 1: 'x' is not a number"},
    {"n/a\n0.5\n", "'n/a' is not a number"},
    {"1,2\n#DIV/0!,4\n", "line 2, column 1: '#DIV/0!'"},
    {"1,2\n3,nan\n", "line 2, column 2: 'nan' is NaN"},
    {"1,(0.25)\n", "'(0.25)' is not a number"},
    {"0,5\n0,25\n", "one column with decimal commas"},
    {"1,5\n2,05\n", "one column with decimal commas"},
    {"\"1,200\",3\n", "thousands separator"},
    {"1.200;0,5\n", "thousands separator"},
    {"about 1\n0.5\n", "line 1, column 1: 'about"},
    {"~1\n0.5\n", "'~1' is not a number"},
    {"taps\n=1/3\n0.5\n", "line 2, column 1: '=1/3'"},
    {"<0.1,<0.2\n1,0.5\n", "'<0.1' is not a number"},
    {"TRUE\n0.5\n", "'TRUE' is not a number"},
    {"RIFF", "impulse responses go under 'impulses'"},
    {"PK\3\4", "workbook"},
};

START_TEST(an_unclear_table_is_refused_with_the_cause)
{
    save_text("m.csv", unclear[_i][0]);
    rowband_error error = refusal_of_text("mask: {matrix: m.csv}");
    assert_contains(error.message, "preset:1:16: m.csv: ");
    assert_contains(error.message, unclear[_i][1]);
}

static const struct {
    const char *text;
    size_t taps;
    const char *warning;
} doubtful[] = {
    {"0,1,2\n0.5,0.25,1.0\n", 2, "remove it if it is a header"},
    {"say 1\n0.5\n0.25\n", 2, "m.csv: line 1, 'say 1', was passed over"},
    {"O.5\n0.25\n", 1, "line 1, 'O.5', was passed over"},
    {"Time (s),Left\n0,0.5\n", 1, "the column headed 'time' was read as numbers"},
    {"a,b\n1,\n0.5,\n", 2, "column 2 has a heading but no numbers"},
    {"a,\n1,\n0.5,\n", 2, NULL},
    {"tap 1,tap 2\n1,0.5\n", 1, NULL},
    {"x 1\n0.5 0.25\n", 1, "line 1, 'x 1', was passed over"},
    {"1\n\n0.5\n0.25\n", 3, "m.csv: line 2 is empty"},
    {"1\n\n0.5\n", 2, "line 2 is empty"},
    {"h\n1\n0.5\n\"\"\n0.25\n", 3, "line 4 is empty"},
    {"Measured on 3 May\n\n1\n# louder\n0.5\n0.25\n\n", 3, NULL},
    {"Column1\n1\r\r\n0.5\r\r\n0.25\r\r\n", 3, NULL},
};

START_TEST(a_line_that_may_be_misread_gets_one_warning)
{
    save_text("m.csv", doubtful[_i].text);
    bool is_vector = _i > 0;
    /* With no motion, one row gets a warning of its own. */
    bool is_row = doubtful[_i].taps == 1 && strpbrk(strchr(doubtful[_i].text, '\n'), ", ");
    const char *matrix =
        is_row ? "mask: {matrix: m.csv}\nmotion: {position: 0}" : "mask: {matrix: m.csv}";
    for (int as_term = 0; as_term <= is_vector; as_term++) {
        rb_design *design = design_text(as_term ? "mask: {terms: {mask: m.csv, gain: 1}}" : matrix);
        ck_assert(as_term || design->stages[0].bank->taps == doubtful[_i].taps);
        ck_assert_uint_eq(design->warnings.count, doubtful[_i].warning != NULL);
        if (doubtful[_i].warning)
            assert_contains(design->warnings.text[0], doubtful[_i].warning);
        rb_design_release(design);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_preset_reads_the_same, 0, RB_COUNT(presets));
    tcase_add_loop_test(tests, a_matrix_reads_the_same, 0, RB_COUNT(matrices));
    tcase_add_loop_test(tests, points_read_the_same, 0, RB_COUNT(points));
    tcase_add_test(tests, points_counted_in_samples_are_not_read_as_seconds);
    tcase_add_loop_test(tests, an_unclear_table_is_refused_with_the_cause, 0, RB_COUNT(unclear));
    tcase_add_loop_test(tests, a_line_that_may_be_misread_gets_one_warning, 0, RB_COUNT(doubtful));
}
