#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <sys/stat.h>

#define MASK "mask: {matrix: [1]}\n"

static const char *const faults[][2] = {
    {"", "the preset is empty"},
    {"- 1\n- 2", "this is not a preset"},
    {"mix: 1", "there is no 'mask'"},
    {"rowband: 2\nnew_key: 1", "1:10: the preset is in format version 2"},
    {MASK "moton: {position: 1}", "2:1: unknown key 'moton'; did you mean 'motion'?"},
    {MASK "colour: red", "expected one of: form, boundary, mask"},
    {MASK "mix: 1\nMIX: 0", "3:1: duplicate key 'mix', first given on line 2"},
    {MASK "mix: 0,5", "2:6: '0,5' has a decimal comma"},
    {MASK "motion: {position: 0,5}", "decimal comma"},
    {"mask: {matrix: [1, 0,5, 2]}", "1:20: this looks like a decimal comma"},
    {MASK "gain: .nan", "'.nan' is NaN"},
    {"mask: {matrix: [1, NaN]}", "1:20: 'NaN' is NaN"},
    {"mask: {matrix: [1e300]}", "past the limit of 1e+12"},
    {"mask: {matrix: [1+i]}", "is complex"},
    {MASK "gain: 3 Hz", "expected dB"},
    {MASK "mix: 30", "'30' is too high; the limit is 1"},
    {MASK "mix:", "the value is missing"},
    {MASK "mix: [1]", "expected a number, not a list"},
    {MASK "tail: maybe", "expected true or false"},
    {MASK "form: com", "did you mean 'comb'?"},
    {MASK "motion: {formula: max(t,1)}", "needs quotes"},
    {MASK "motion: {lfo:sine}", "put a space after the colon"},
    {MASK "about: a: b", "2:9: not valid YAML"},
    {MASK "about: \"open\n\n",
     "2:8: not valid YAML: found unexpected end of stream; close the quote"},
    {MASK "about: \"\\0\"", "NUL"},
    {MASK "about: a\033b", "2:9: not valid YAML: control characters"},
    {MASK "motion:\n\tlfo: sine\n  rate: 1", "use only tabs or only spaces"},
    {MASK "---\n" MASK, "a second document"},
    {"mask: &m {matrix: *m}", "names no anchor"},
    {"a: &a {matrix: [1]}\nmask: {<<: *a}", "no '<<' merge"},
    {"mask: {matrx: [1]}", "did you mean 'matrix'?"},
    {"mask:\nshape: lowpass", "2:1: unknown key 'shape'; it belongs under 'mask'"},
    {"mask:\n  matrix: 1\n  motion: {lfo: sine}", "it belongs beside 'mask'"},
    {"mask:\n  shape: lowpass\n  cutoff: 300, 6000", "a list in [brackets]"},
    {"mask: {shape: peak, cutoff: 900, gain: 0-12}", "write it as a list, [0, 12]"},
    {"mask: {shape: lowpass, cutoff: 6 kHz - 300}", "looks like a range"},
    {"mask: {shape: delay, time: 1 to 5 ms}", "looks like a range"},
    {"mask: {shape: lowpass, freq: 300}", "did you mean 'cutoff'?"},
    {"mask: {shape: bandpass, cutoff: 300, slope: 12}", "this kind of mask has none"},
    {"mask: {shape: lowpass, cutoff: 300, gain: 3}", "it belongs beside 'mask'"},
    {"mask: {shape: lowpass}\ncutoff: 300", "it belongs under 'mask'"},
    {"mask:\n  shape:lowpass", "a space after the colon"},
    {MASK "motion: {lfo: sine, speed: 2}", "did you mean 'rate'?"},
    {MASK "motion: {follow: , attack: 1 ms}", "it belongs under 'motion.follow'"},
    {MASK "mix: 50", "for a percentage write 50%"},
    {"mask: lowpass", "a mask needs one of the keys"},
    {"mask: {matrix: [1], shape: delay}", "'shape' cannot go with 'matrix'"},
    {"mask: {matrix: [[1, 2], [3]]}", "1:25: this row has 1 number, but the first has 2"},
    {"mask: {matrix: []}", "expected a list of numbers"},
    {"mask: {matrix: [1, 2], origin: 2}", "the limit is 1"},
    {"mask: {matrix: [1, 2], origin: 0.5}", "a whole number"},
    {"mask: {matrix: gone.csv}", "1:16: gone.csv: the file is missing"},
    {"mask: {matrix: folder}", "not a folder"},
    {"mask: {matrix: pipe}", "not a pipe"},
    {"mask: {bands: [[1, 2+i, 3, 2+i]]}", "not conjugate-symmetric"},
    {"mask: {bands: {0: [1, 1], 1: [i, 1]}}", "f_1[0] must be real"},
    {"mask: {bands: [[1, 1, 1], [1, 2, 3], [1, 2, 3]]}", "f_2[1] must be the conjugate of f_1[2]"},
    {"mask: {bands: {2: [1, 1]}}", "from 0 to 1"},
    {"mask: {bands: [[1, 1], [1, 1], [1, 1]]}", "3 bands of 2 numbers"},
    {"mask: {terms: [{mask: [1]}]}", "a term needs a mask and a gain"},
    {"mask: {terms: [{mask: 1, gain: [1, 2]}, {mask: 1, gain: 1}]}", "the first term's has 2"},
    {"boundary: cyclic\nmask: {matrix: [1, 2]}", "needs a square mask"},
    {MASK "boundary: cyclic\nmotion: {lfo: sine}", "takes no motion"},
    {MASK "stages: [{mask: {matrix: 1}}]", "'mask' belongs in one of them"},
    {"stages: [{mask: {matrix: 1}, tail: true}]", "unknown key 'tail'"},
};

START_TEST(each_fault_is_named)
{
    ck_assert(mkdir("folder", S_IRWXU) == 0 && mkfifo("pipe", S_IRWXU) == 0);
    rowband_error error = refusal_of_text(faults[_i][0]);
    assert_contains(error.message, faults[_i][1]);
}

#define TWO_COLUMNS "mask: {matrix: [[1, 0]]}\n"

static const char *const wasted_motions[][2] = {
    {"mask: {matrix: [1, 0.25]}\nmotion: {lfo: sine}",
     "2:9: the mask is the same at every position"},
    {"mask: {shape: lowpass, cutoff: 900}\nmotion: {follow: }", "the motion does nothing"},
    {TWO_COLUMNS "motion: {lfo: sine, range: [300, 6000]}", "reaches 6000"},
    {TWO_COLUMNS "motion: {points: [[0, 0], [1, 100], [2, 0]]}", "reaches 100"},
    {TWO_COLUMNS "motion: {control: -50}", "reaches -50"},
    {TWO_COLUMNS "motion: {position: 50}", "reaches 50"},
    {TWO_COLUMNS "motion: {points: [[0, 0], [1, 100]], range: [0, 0.01]}", NULL},
    {TWO_COLUMNS "motion: {lfo: sine, range: [-1, 2]}", NULL},
    {"mask: {matrix: [[1, 0]], edge: wrap}\nmotion: {lfo: saw, range: [0, 10]}", NULL},
    {MASK "motion: {position: 0.5}", NULL},
    {"mask: {shape: delay, time: [0, 1 ms]}", "nothing moves time"},
    {"mask: {shape: delay, time: [0, 1 ms]}\nmotion: {mix: {lfo: sine}}", "nothing moves time"},
    {"mask: {shape: delay, time: [0, 1 ms]}\nmotion: {time: 0}", NULL},
    {TWO_COLUMNS "motion: {lfo: sine}\ntempo: 128", "the tempo is unused"},
    {MASK "motion: {mix: {lfo: sine, beats: 1}}\ntempo: 128", NULL},
    {TWO_COLUMNS "motion: {formula: 3.2 < t <= 4}", "write a < b && b < c"},
    {TWO_COLUMNS "motion: {formula: '0.5 * (4 > min(t, 9) > 3)'}", "a < b < c"},
    {"mask: {response: -6 * (0 < f < 900)}", "a < b < c"},
    {"mask: {shape: delay, time: 0, gain: -6 * (0 < 1 < 2)}", "a < b < c"},
    {TWO_COLUMNS "motion: {formula: 't > 3 && t < 4 ? t < 3.5 : max(t < 1, t > 9)'}", NULL},
    {TWO_COLUMNS "motion: {formula: (t > 3) * (t < 4) > (t > 5)}", NULL},
};

START_TEST(a_wasted_motion_gets_a_warning)
{
    rb_design *design = design_text(wasted_motions[_i][0]);
    ck_assert_uint_eq(design->warnings.count, wasted_motions[_i][1] != NULL);
    if (wasted_motions[_i][1])
        assert_contains(design->warnings.text[0], wasted_motions[_i][1]);
    rb_design_release(design);
}

START_TEST(an_error_shows_its_line)
{
    save_text("mine.yaml", "about: Café\r\nmask:\r\n  matrix: [1]\r\n  orign: 0 # late\r\n");
    rowband_error error = refusal_of_preset(rowband_preset_load("mine.yaml", NULL));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_INVALID);
    ck_assert_str_eq(error.message, "mine.yaml:4:3: unknown key 'orign'; did you mean 'origin'?\n"
                                    "    4 |   orign: 0 # late\n"
                                    "      |   ^");
}

START_TEST(a_long_line_is_cut_around_the_fault)
{
#define TEN "1, 1, 1, 1, 1, 1, 1, 1, 1, 1, "
    rowband_error error = refusal_of_text("mask: {matrix: [" TEN TEN TEN TEN "x, " TEN TEN "1]}");
    const char *shown = strchr(error.message, '\n');
    const char *caret = strrchr(error.message, '\n');
    ck_assert_int_lt(caret - shown, 110);
    ck_assert_int_eq(shown[strlen(caret) - 1], 'x');
}

START_TEST(quoted_text_cannot_command_a_terminal)
{
    rowband_error error = refusal_of_text(MASK "form: \"\\e[2J\\nsecond\"");
    ck_assert_ptr_null(strchr(error.message, '\033'));
    assert_contains(error.message, "'\\x1b[2J second'");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, each_fault_is_named, 0, RB_COUNT(faults));
    tcase_add_loop_test(tests, a_wasted_motion_gets_a_warning, 0, RB_COUNT(wasted_motions));
    tcase_add_test(tests, an_error_shows_its_line);
    tcase_add_test(tests, a_long_line_is_cut_around_the_fault);
    tcase_add_test(tests, quoted_text_cannot_command_a_terminal);
}
