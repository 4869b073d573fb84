/* Measured masks as people have them: every kind of file, layouts, routes, and the wrong keys. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <complex.h>
#include <stdio.h>
#include <stdlib.h>

#define NUMPY "/usr/bin/python3 -c \"import numpy as np; "

static rb_design *try_stage(const char *stage, size_t channels, rowband_error *error)
{
    rowband_preset *preset = parse_preset(stage);
    rb_design_request request = usual_request;
    request.channels = channels;
    rb_design *design = rb_preset_design(preset, &request, error);
    rowband_preset_free(preset);
    return design;
}

/* There must be one warning that has this part, or none if it is NULL. */
static rb_design *design_stage(const char *stage, size_t channels, const char *warning)
{
    rowband_error error;
    rb_design *design = try_stage(stage, channels, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_msg(design->warnings.count == (warning != NULL), "%s: %zu warnings: %s", stage,
                  design->warnings.count, design->warnings.text[0]);
    if (warning)
        assert_contains(design->warnings.text[0], warning);
    return design;
}

/* Channel c is silent but for `level` times c + 1, at frame first + c * spacing. */
static void save_clicks(const char *path, size_t channels, size_t first, size_t spacing,
                        float level)
{
    sound_file sound = silent_sound(WAV_FLOAT, 48000, channels, first + channels * spacing + 1);
    for (size_t c = 0; c < channels; c++)
        sound.samples[(first + c * spacing) * channels + c] = level * (float)(c + 1);
    save_sound(path, sound);
    free(sound.samples);
}

/* The row is silent, its padding too, but for this value at this delay. */
static void assert_click(const rb_bank *bank, size_t column, size_t channel, int delay,
                         double value)
{
    double miss = 0;
    for (size_t tap = 0; tap < bank->stride; tap++)
        miss += fabs(rb_bank_row(bank, column, channel)[tap] -
                     ((int)tap - (int)bank->origin == delay ? value : 0));
    ck_assert_msg(miss < 1e-6 * value && (int)(bank->taps - bank->origin) > delay,
                  "column %zu, channel %zu misses by %g", column, channel, miss);
}

START_TEST(arrays_of_any_type_and_order_are_columns_channels_and_taps)
{
    run_ok(
        NUMPY
        "h = np.zeros((3, 2, 20)); i, j = np.indices((3, 2)); h[i, j, 5 * i + j] = 1 + 2 * i + j; "
        "np.save('0', h); np.save('1', h.astype('f4')); np.save('2', np.asfortranarray(h, '>f4')); "
        "np.save('3', h.astype('c8')); np.save('4', h.astype('i2')); "
        "np.save('rows', h[:, 1]); np.save('one', h[2, 1]); np.save('frames', h[0].T.repeat(9, "
        "0)); "
        "np.save('spectrum', np.fft.fft(h)); h[2, 1, 7] = np.nan; np.save('nan', h)\"");
    char text[200];
    for (size_t i = 0; i < 10; i++) {
        bool by_peak = i >= 5;
        snprintf(text, sizeof text,
                 "mask: {impulses: [%zu.npy, rows.npy, one.npy], origin: %s}\nmotion: {control: 0}",
                 i % 5, by_peak ? "peak" : "0");
        rb_design *design = design_stage(text, 1, NULL);
        const rb_bank *bank = design->stages[0].bank;
        ck_assert(bank->columns == 7 && bank->channels == 2);
        for (int row = 0; row < 14; row++) {
            int response = row < 12 ? row / 2 % 3 : 2;
            int channel = row < 6 ? row % 2 : 1;
            assert_click(bank, (size_t)row / 2, (size_t)row % 2,
                         by_peak ? channel - 1 : 5 * response + channel,
                         1 + 2 * response + channel);
        }
        rb_design_release(design);
    }
    rb_design_release(
        design_stage("mask: {impulses: frames.npy}\nmotion: {control: 0}", 1, "transpose"));
    rb_design *design =
        design_stage("mask: {impulses: 1.npy, rate: 24k}\nmotion: {control: 0}", 1, NULL);
    const rb_bank *bank = design->stages[0].bank;
    for (size_t row = 0; row < 6; row++) /* twice the taps, so half as high */
        ck_assert_double_eq_tol(
            rb_bank_tap(bank, row / 2, row % 2, bank->origin + 2 * (5 * (row / 2) + row % 2)),
            (double)(row + 1) / 2, 0.03 * (double)(row + 1));
    rb_design_release(design);
    assert_contains(refusal_of_text("mask: {impulses: spectrum.npy}").message, "complex");
    assert_contains(refusal_of_text("mask: {impulses: nan.npy}").message,
                    "NaN or infinity at frame 7");
}
END_TEST

static const struct {
    const char *text;
    int delay;
    const char *warning;
} clicks[] = {
    {"mask: {impulses: taps.txt, rate: 48k}", 2, NULL},
    {"mask: {impulses: utf16.txt, rate: 48k}", 2, NULL},
    {"mask: {impulses: taps.txt}", 2, "add 'rate'"},
    {"mask: {impulses: timed.csv}", 2, NULL},
    {"mask: {impulses: timed.csv, origin: peak}", 0, NULL},
    {"mask: {impulses: late.wav, origin: 10 ms}", 20, NULL},
    {"mask: {impulses: late.wav, origin: peak, predelay: 1 ms}", 48, NULL},
    {"mask: {impulses: fast.wav, rate: 48k}", 500, NULL},
    {"mask: {impulses: false-frame-size.wav}", 500, "may be damaged"},
};

static void patch_copy(const char *path, size_t offset, uint32_t value, size_t bytes)
{
    size_t size = 0;
    char *wav = load_bytes("late.wav", &size);
    for (size_t i = 0; i < bytes; i++)
        wav[offset + i] = (char)(value >> 8 * i);
    save_bytes(path, wav, size);
    free(wav);
}

START_TEST(a_click_is_where_its_file_and_its_origin_put_it)
{
    save_text("taps.txt", "0\n0\n0.5\n0\n");
    save_bytes("utf16.txt",
               "\xff\xfe"
               "0\0\n\0"
               "0\0\n\0"
               ".\0"
               "5\0",
               14);
    save_text("timed.csv", "time,h\n0,0\n2.083e-5,0\n4.167e-5,0.5\n");
    save_clicks("late.wav", 1, 500, 0, 0.5F);
    patch_copy("fast.wav", 24, 10000000, 4);
    patch_copy("false-frame-size.wav", 32, 100, 2);
    rb_design *design = design_stage(clicks[_i].text, 1, clicks[_i].warning);
    assert_click(design->stages[0].bank, 0, 0, clicks[_i].delay, 0.5);
    rb_design_release(design);
}
END_TEST

static const struct {
    const char *name;
    int encoding;
} headerless[] = {{"a.vox", SF_FORMAT_VOX_ADPCM}, {"a.gsm", SF_FORMAT_GSM610}};

START_TEST(a_file_with_no_header_is_known_by_its_name)
{
    save_noise(headerless[_i].name, SF_FORMAT_RAW | headerless[_i].encoding, 8000, 1, 320);
    sound_file expected = load_sound(headerless[_i].name);
    char text[100];
    snprintf(text, sizeof text, "mask: {impulses: %s, rate: 48k}", headerless[_i].name);
    rb_design *design = design_stage(text, 1, NULL);
    ck_assert_uint_eq(design->stages[0].bank->taps, expected.frames);
    ck_assert_mem_eq(design->stages[0].bank->values, expected.samples,
                     expected.frames * sizeof(float));
    rb_design_release(design);
    free(expected.samples);
}
END_TEST

START_TEST(a_mat_file_ends_with_its_array_and_names_better_formats)
{
    run_ok(NUMPY "from scipy.io import savemat; h = np.eye(1, 31, 3) / 2; "
                 "savemat('row.mat', dict(h=h, fs=48000.0)); savemat('column.mat', dict(h=h.T, "
                 "fs=48000.0)); "
                 "savemat('packed.mat', dict(h=h), do_compression=True)\"");
    rb_design *design = design_stage("mask: {impulses: row.mat, rate: 48k}", 1, "save WAV, or NPY");
    assert_click(design->stages[0].bank, 0, 0, 3, 0.5);
    rb_design_release(design);
    assert_contains(refusal_of_text("mask: {impulses: column.mat}").message, "save WAV, or NPY");
    assert_contains(refusal_of_text("mask: {impulses: packed.mat}").message, "save WAV, or NPY");
}
END_TEST

START_TEST(files_that_are_channels_keep_their_balance_and_timing)
{
    save_clicks("left.wav", 1, 10, 0, 0.3F);
    save_clicks("right.wav", 1, 25, 0, 0.4F);
    rb_design *design =
        design_stage("mask: {impulses: [left.wav, right.wav], layout: channels, trim: true, "
                     "normalize: true, predelay: 1 ms}",
                     1, NULL);
    const rb_bank *bank = design->stages[0].bank;
    ck_assert(bank->columns == 1 && bank->channels == 2);
    assert_click(bank, 0, 0, 48, 0.6 * sqrt(2));
    assert_click(bank, 0, 1, 48 + 15, 0.8 * sqrt(2));
    rb_design_release(design);
}
END_TEST

START_TEST(an_ssr_file_is_a_ring_of_pairs)
{
    save_clicks("ring.wav", 72, 0, 1, 0.01F);
    rb_design *design = design_stage("mask: {impulses: ring.wav, layout: ssr}", 1, NULL);
    const rb_bank *bank = design->stages[0].bank;
    ck_assert(bank->columns == 36 && bank->channels == 2 && bank->edge == RB_WRAP);
    for (size_t c = 0; c < 72; c++)
        assert_click(bank, c / 2, c % 2, (int)c, 0.01 * (double)(c + 1));
    rb_design_release(design);
}
END_TEST

static double db_at(const rb_bank *bank, size_t column, double hz)
{
    double complex sum = 0;
    for (size_t tap = 0; tap < bank->taps; tap++)
        sum += rb_bank_tap(bank, column, 0, tap) * cexp(-2 * RB_PI * I * hz * (double)tap / 48000);
    return rb_to_db(cabs(sum));
}

static const struct {
    const char *keys;
    double sign, offset;
} curve_keys[] = {
    {"phase: linear", 1, 0}, {"phase: minimum, normalize: true", 1, -6}, {"invert: true", -1, 0}};

/* Straight in dB over log frequency: 800 Hz is halfway from 200 to 3200. */
START_TEST(each_curve_is_a_column_that_follows_its_points)
{
    save_text("a.csv", "frequency,raw\n200,-6\n3200,6\n12800,0\n");
    save_text("b.txt", "GraphicEQ: 0 6; 1600 -2");
    static const double expected[][3] = {
        {50, -6, 5.75}, {800, 0, 2}, {3200, 6, -2}, {6400, 3, -2}, {20000, 0, -2}};
    char text[200];
    snprintf(text, sizeof text, "mask: {curves: [a.csv, b.txt], %s}\nmotion: {lfo: sine}",
             curve_keys[_i].keys);
    rb_design *design = design_stage(text, 1, NULL);
    const rb_bank *bank = design->stages[0].bank;
    ck_assert_uint_eq(bank->columns, 2);
    for (size_t i = 0; i < 2 * RB_COUNT(expected); i++)
        ck_assert_double_eq_tol(
            db_at(bank, i % 2, expected[i / 2][0]),
            curve_keys[_i].sign * expected[i / 2][1 + i % 2] + curve_keys[_i].offset, 0.11);
    rb_design_release(design);
}
END_TEST

/* The channel of the file that takes each input to each output, or 0. */
static const struct {
    const char *keys;
    size_t channels, inputs;
    size_t channel[8][2];
} wirings[] = {
    {"layout: hesuvi", 14, 1, {{7, 14}}},
    {"layout: hesuvi", 14, 2, {{1, 2}, {9, 8}}},
    {"layout: hesuvi", 14, 6, {{1, 2}, {9, 8}, {7, 14}, {7, 14}, {3, 4}, {11, 10}}},
    {"layout: hesuvi",
     14,
     8,
     {{1, 2}, {9, 8}, {7, 14}, {7, 14}, {5, 6}, {13, 12}, {3, 4}, {11, 10}}},
    {"layout: hesuvi", 7, 2, {{1, 2}, {2, 1}}},
    {"routes: [[1, 5, 2], [2, 14, 2], [3, 5, 1]]", 14, 3, {{0, 5}, {0, 14}, {5, 0}}},
};

START_TEST(each_input_reaches_each_output_through_its_channel)
{
    enum {
        APART = 16,
        FRAMES = 8 * APART
    };
    save_clicks("set.wav", wirings[_i].channels, 1, 1, 0.05F);
    char text[200];
    snprintf(text, sizeof text, "mask: {impulses: set.wav, %s}", wirings[_i].keys);
    size_t inputs = wirings[_i].inputs;
    rowband_preset *preset = parse_preset(text);
    rowband_error error;
    rowband_engine *engine = rowband_engine_new(preset, 48000, inputs, NULL, &error);
    ck_assert_msg(engine, "%s", error.message);
    ck_assert_uint_eq(rowband_engine_output_channels(engine), 2);
    float in[FRAMES * 8] = {0};
    float out[FRAMES * 2];
    for (size_t input = 0; input < inputs; input++)
        in[input * APART * inputs + input] = 1;
    rowband_engine_process(engine, in, out, FRAMES);
    for (size_t i = 0; i < RB_COUNT(out); i++) {
        size_t channel = wirings[_i].channel[i / 2 / APART][i % 2];
        ck_assert_double_eq_tol(out[i], i / 2 % APART == channel ? 0.05 * (double)channel : 0,
                                1e-5);
    }
    rowband_engine_free(engine);
    rowband_preset_free(preset);
}
END_TEST

/* On a stereo input. */
static const struct {
    const char *text, *part;
    bool fails;
} messages[] = {
    {"mask: {matrix: row.csv}", "under 'impulses'", false},
    {"mask: {matrix: fir.txt}", "under 'impulses'", false},
    {"mask: {matrix: row.csv}\nmotion: {lfo: sine}", NULL, false},
    {"mask: {matrix: [[1, 0.5]]}", NULL, false},
    {"mask: {matrix: curve.csv}", "under 'curves'", false},
    {"mask: {impulses: curve.csv}", "under 'curves'", true},
    {"mask: {curves: two.wav}", "under 'impulses'", true},
    {"mask: {curves: level.txt}", "'normalize: true'", false},
    {"mask: {curves: [level.txt, level.txt], normalize: true}", "add a 'motion'", false},
    {"mask: {impulses: early.txt}", "'origin: peak'", false},
    {"mask: {impulses: whole.txt, rate: 48k}", "'normalize: true'", false},
    {"mask: {impulses: [two.wav, two.wav]}", "'layout: channels'", false},
    {"mask: {impulses: hall.wav}", "B-format", false},
    {"mask: {impulses: hall-AmbiX.wav}", "B-format", false},
    {"mask: {impulses: four.wav}", NULL, false},
    {"mask: {impulses: set.wav}", "'layout: hesuvi'", true},
    {"mask: {impulses: wide.wav}", "'layout: ssr'", true},
    {"mask: {impulses: wide.wav, layout: ssr}\nmotion: {formula: 90*t}", "about 90 times", false},
    {"mask: {impulses: wide.wav, layout: ssr}\nmotion: {formula: 90*t/360}", NULL, false},
    {"mask: {impulses: two.wav, layout: hesuvi}", "14 channels", true},
    {"mask: {impulses: two.wav, routes: [[1, 1, 1]]}", "input 2 of 2 has no route", false},
    {"mask: {impulses: two.wav, routes: [[3, 1, 1]]}", "no input 3", true},
    {"mask: {impulses: two.wav, routes: [[1, 3, 1]]}", "no channel 3", true},
    {"mask: {impulses: two.wav, routes: [[1, 1]]}", "[input, channel of the file, output]", true},
    {"mask: {matrix: [[1, 2, 3, 4]], at: [[0, 1], [2, 3]]}", "has 2 places", true},
    {"mask: {impulses: two.wav, origin: 0.005}", "0.005 s", true},
    {"mask: {impulses: two.wav, origin: 1 s}", "frame 48000", true},
};

static void save_b_format(const char *path)
{
    SF_INFO info = {
        .samplerate = 48000, .channels = 4, .format = SF_FORMAT_WAVEX | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    sf_command(file, SFC_WAVEX_SET_AMBISONIC, NULL, SF_AMBISONIC_B_FORMAT);
    ck_assert_int_eq(sf_writef_float(file, (float[]){0.35F, 0.5F, 0, 0}, 1), 1);
    sf_close(file);
}

START_TEST(a_doubtful_file_gets_the_key_that_was_wanted)
{
    save_text("row.csv", "0.1,0.2,0.4,0.2,0.1\n");
    save_text("fir.txt", "# six taps\n0.5 0.2 0.1\n0.1 0.05 0.05\n");
    save_text("curve.csv", "20,-6.4\n200,1.5\n2000,-2\n");
    save_text("level.txt", "20 80\n20000 80\n");
    save_text("early.txt", "time (ms),h\n-12,0\n-8,0\n-4,0\n0,1\n4,0\n");
    save_text("whole.txt", "8192\n16384\n8192\n");
    save_clicks("two.wav", 2, 0, 1, 0.1F);
    save_clicks("four.wav", 4, 0, 1, 0.1F);
    save_clicks("hall-AmbiX.wav", 4, 0, 1, 0.1F);
    save_clicks("set.wav", 14, 0, 1, 0.1F);
    save_clicks("wide.wav", 72, 0, 1, 0.1F);
    save_b_format("hall.wav");
    rowband_error error;
    if (!messages[_i].fails) {
        rb_design_release(design_stage(messages[_i].text, 2, messages[_i].part));
        return;
    }
    ck_assert_ptr_null(try_stage(messages[_i].text, 2, &error));
    assert_contains(error.message, messages[_i].part);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, arrays_of_any_type_and_order_are_columns_channels_and_taps);
    tcase_add_loop_test(tests, a_click_is_where_its_file_and_its_origin_put_it, 0,
                        RB_COUNT(clicks));
    tcase_add_loop_test(tests, a_file_with_no_header_is_known_by_its_name, 0, RB_COUNT(headerless));
    tcase_add_test(tests, a_mat_file_ends_with_its_array_and_names_better_formats);
    tcase_add_test(tests, files_that_are_channels_keep_their_balance_and_timing);
    tcase_add_loop_test(tests, each_curve_is_a_column_that_follows_its_points, 0,
                        RB_COUNT(curve_keys));
    tcase_add_loop_test(tests, each_input_reaches_each_output_through_its_channel, 0,
                        RB_COUNT(wirings));
    tcase_add_test(tests, an_ssr_file_is_a_ring_of_pairs);
    tcase_add_loop_test(tests, a_doubtful_file_gets_the_key_that_was_wanted, 0, RB_COUNT(messages));
}
