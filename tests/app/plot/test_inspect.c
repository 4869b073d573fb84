/* rowband inspect, as a user runs it. */
#include "base/numbers.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <cjson/cJSON.h>

#include <stdio.h>
#include <stdlib.h>

/* C of the paper's Example 4.3. */
#define EXAMPLE                                                                                    \
    "{matrix: [[4.25, 0.25, 2.25, -0.75], [3.75, -0.25, -1.25, -0.25],"                            \
    " [-2.75, -3.75, 3.25, 1.25], [-3.25, -2.25, 1.75, 1.75]]}"

static void save_preset(const char *body)
{
    char text[600];
    snprintf(text, sizeof text, "rowband: 1\n%s\n", body);
    save_text("p.yaml", text);
}

static cJSON *inspect(const char *body, const char *options)
{
    save_preset(body);
    cJSON *json = cJSON_Parse(run_ok("rowband inspect p.yaml --json %s", options).out);
    ck_assert_ptr_nonnull(json);
    return json;
}

static double number(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
}

static const cJSON *first_stage(const cJSON *json)
{
    return cJSON_GetArrayItem(cJSON_GetObjectItem(json, "stages"), 0);
}

START_TEST(the_figures_of_example_4_3)
{
    cJSON *json = inspect("boundary: cyclic\nmask: " EXAMPLE, "--rate 8000");
    const cJSON *stage = first_stage(json);
    ck_assert_double_eq(number(json, "rate"), 8000);
    ck_assert_double_eq(number(json, "latency_frames"), 3);
    ck_assert_double_eq(number(stage, "taps"), 4);
    ck_assert_double_eq(number(stage, "columns"), 4);
    ck_assert_double_eq(number(stage, "bands_needed"), 2);

    /* The sums of squares of the printed F_0, F_1 and F_2. */
    const double energies[] = {12, 66, 17};
    const cJSON *shares = cJSON_GetObjectItem(stage, "band_energies");
    ck_assert_int_eq(cJSON_GetArraySize(shares), 3);
    for (int k = 0; k < 3; k++)
        ck_assert_double_eq_tol(cJSON_GetArrayItem(shares, k)->valuedouble, energies[k] / 95, 1e-6);
    cJSON_Delete(json);
}
END_TEST

static const struct {
    const char *body;
    double gain;
} peaks[] = {
    {"mask: {matrix: [[1, 1.5], [0, -1.5]]}", 3},
    {"mask: {matrix: [[0], [3], [0]], origin: 1}\nmix: 0.5\ngain: 20", 20},
    {"mask: {matrix: [[-1]]}\nmix: 0.25", 0.5},
    {"stages: [{mask: {matrix: [[2]]}}, {mask: {matrix: [[3]]}, gain: 20}]\nmix: 0.5", 30.5},
    /* |1 + z| |1 - z| = |1 - z^2| peaks at 2, though each stage does too. */
    {"stages: [{mask: {matrix: [[1], [1]]}}, {mask: {matrix: [[1], [-1]]}}]", 2},
};

START_TEST(the_peak_gain_counts_mix_gain_and_stages)
{
    cJSON *json = inspect(peaks[_i].body, "");
    ck_assert_double_eq_tol(number(json, "peak_gain_db"), 20 * log10(peaks[_i].gain), 0.01);
    cJSON_Delete(json);
}
END_TEST

/* The file's channels are single taps of 0.5, -0.25, 1 and 0.125. */
static const struct {
    const char *body;
    double gain;
} sums[] = {
    {"mask: {impulses: taps.wav}", 0.5 + 1},
    {"mask: {impulses: taps.wav, routes: [[1, 1, 1], [2, 2, 1], [2, 4, 2]]}", 0.5 + 0.25},
    {"mask: {impulses: taps.wav, routes: [[1, 4, 1], [2, 2, 2]]}\nmix: 0.5", 0.0625 + 0.5},
    {"mask: {impulses: taps.wav, routes: [[2, 2, 1], [1, 4, 2]]}\nmix: 0.5", 0.125 + 0.5},
};

START_TEST(the_peak_gain_adds_up_routes)
{
    save_sound("taps.wav",
               (sound_file){WAV_FLOAT, 48000, 4, 1, (float[]){0.5F, -0.25F, 1, 0.125F}});
    cJSON *json = inspect(sums[_i].body, "--channels 2");
    ck_assert_double_eq_tol(number(json, "peak_gain_db"), 20 * log10(sums[_i].gain), 0.01);
    cJSON_Delete(json);
}
END_TEST

START_TEST(axes_are_listed_and_drawn)
{
    cJSON *json =
        inspect("mask: {matrix: [[0.5, 2, 1, 0]], at: [[-1, 0], [3, 0], [-1, 7], [2, 6]]}\n"
                "motion: {x: {lfo: sine}, y: 2}",
                "--plot map.svg");
    const cJSON *axes = cJSON_GetObjectItem(json, "axes"), *y = cJSON_GetArrayItem(axes, 1);
    ck_assert_int_eq(cJSON_GetArraySize(axes), 3);
    ck_assert_str_eq(cJSON_GetStringValue(cJSON_GetObjectItem(y, "name")), "y");
    ck_assert(number(y, "low") == 0 && number(y, "high") == 7 && number(y, "start") == 2);
    ck_assert_double_eq_tol(number(json, "peak_gain_db"), rb_to_db(2), 1e-3);
    assert_contains(run_ok("rowband inspect p.yaml").out, "x: -1 to 3, lfo");
    cJSON_Delete(json);
}
END_TEST

START_TEST(a_faster_motion_needs_more_bands)
{
    const char *sweep = "mask: {shape: lowpass, cutoff: [500, 2000]}\nmotion: {lfo: sine}";
    const char *options[] = {"--set motion.rate=0", "--set motion.rate=0.1", "--set motion.rate=4"};
    double needed[3];
    for (size_t i = 0; i < 3; i++) {
        cJSON *json = inspect(sweep, options[i]);
        needed[i] = number(first_stage(json), "bands_needed");
        cJSON_Delete(json);
    }
    ck_assert_msg(needed[0] == 0 && needed[1] > 0 && needed[2] > needed[1], "%g %g %g", needed[0],
                  needed[1], needed[2]);
}
END_TEST

START_TEST(exports_are_the_papers_matrices)
{
    save_preset("mask: " EXAMPLE);
    run_ok("rowband inspect p.yaml --export conv conv.csv --export comb comb.CSV --export F f.csv");
    ck_assert_str_eq(run_ok("cat conv.csv").out,
                     "4.25,-2.25,3.25,-0.25\n3.75,0.25,1.75,1.25\n"
                     "-2.75,-0.25,2.25,1.75\n-3.25,-3.75,-1.25,-0.75\n");
    ck_assert_str_eq(run_ok("head -1 comb.CSV").out, "4.25,-3.25,-2.75,3.75\n");
    ck_assert_str_eq(run_ok("sed -n 2p f.csv").out, "-1+2j,1-4j,-1+0j,3+1j\n");
}
END_TEST

START_TEST(numpy_reads_the_exports)
{
    if (run_command("/usr/bin/python3 -c 'import numpy'").status != 0) {
        printf("skipped: NumPy is absent\n");
        return;
    }
    save_preset("mask: {matrix: [[1, 2, 3], [4, 5, 7]]}");
    run_ok("rowband inspect p.yaml --export C c.npy --export F f.npy");
    run_ok("/usr/bin/python3 -c 'import numpy as np; c = np.load(\"c.npy\");"
           "assert c.tolist() == [[1, 2, 3], [4, 5, 7]];"
           "assert np.allclose(np.load(\"f.npy\"), np.fft.fft2(c.T) / 3)'");
}
END_TEST

START_TEST(each_stage_has_its_own_file)
{
    save_preset("stages: [{mask: {matrix: [[2]]}}, {mask: {matrix: [[3]]}}]");
    assert_contains(run_ok("rowband inspect p.yaml --export C c.csv").err, "c-stage2.csv");
    ck_assert_str_eq(run_ok("cat c-stage1.csv c-stage2.csv").out, "2\n3\n");
}
END_TEST

static const struct {
    const char *options;
    int status;
    const char *cause;
} refusals[] = {
    {"--plot a.jpg", 2, ".png, .svg or .pdf"},    {"--export C a.txt", 2, ".npy or .csv"},
    {"--export conv a.csv", 1, "square"},         {"--export F m.csv", 1, "preset's own"},
    {"--plot missing/a.png", 1, "missing/a.png"},
};

START_TEST(refusals_say_why_and_leave_nothing)
{
    save_text("m.csv", "1,2\n");
    save_preset("mask: {matrix: m.csv}");
    command_result result = run_command("rowband inspect p.yaml %s", refusals[_i].options);
    ck_assert_int_eq(result.status, refusals[_i].status);
    assert_contains(result.err, refusals[_i].cause);
    ck_assert_str_eq(run_ok("ls; cat m.csv").out, "m.csv\np.yaml\n1,2\n");
}
END_TEST

static const char *const odd_presets[] = {
    "mask: {matrix: [[0]]}",
    "boundary: cyclic\nmask: {matrix: [[1]]}",
    "mask: " EXAMPLE "\nmotion: {follow: }",
    "mask: " EXAMPLE "\nmotion: {formula: 1e300*t/duration}",
    "mask: " EXAMPLE "\nmotion: {lfo: sine, rate: 1e-300}",
    "stages: [{mask: " EXAMPLE "}, {mask: " EXAMPLE ", motion: {control: 0.5}}]",
};

START_TEST(odd_presets_can_be_drawn)
{
    save_preset(odd_presets[_i]);
    const char *out = run_ok("rowband inspect p.yaml --plot a.pdf").out;
    assert_contains(out, "peak gain");
    ck_assert_ptr_null(strstr(out, "nan"));
    ck_assert_str_eq(run_ok("head -c 4 a.pdf; tail -1 a.pdf").out, "%PDF%%EOF\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, the_figures_of_example_4_3);
    tcase_add_loop_test(tests, the_peak_gain_counts_mix_gain_and_stages, 0, RB_COUNT(peaks));
    tcase_add_loop_test(tests, the_peak_gain_adds_up_routes, 0, RB_COUNT(sums));
    tcase_add_test(tests, axes_are_listed_and_drawn);
    tcase_add_test(tests, a_faster_motion_needs_more_bands);
    tcase_add_test(tests, exports_are_the_papers_matrices);
    tcase_add_test(tests, numpy_reads_the_exports);
    tcase_add_test(tests, each_stage_has_its_own_file);
    tcase_add_loop_test(tests, refusals_say_why_and_leave_nothing, 0, RB_COUNT(refusals));
    tcase_add_loop_test(tests, odd_presets_can_be_drawn, 0, RB_COUNT(odd_presets));
}
