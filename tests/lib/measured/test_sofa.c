/* SOFA files as they are found, and `speakers`. */
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/sofa_file.h"
#include "measured/spectrum.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

enum {
    RATE = 48000,
    COUNT = 12,
    TAPS = 40
};

static double responses[COUNT * 4][TAPS];

/* Noise, so that every response differs; a ring of them, every 30 degrees. */
static hid_t start_ring(const char *convention, size_t receivers)
{
    random_source random = {1};
    for (size_t row = 0; row < RB_COUNT(responses); row++)
        for (size_t k = 0; k < TAPS; k++)
            responses[row][k] = random_between(&random, -1, 1);
    hid_t file = sofa_create("set.sofa", convention, RATE);
    if (receivers)
        sofa_array(file, "Data.IR", (hsize_t[]){COUNT, receivers, TAPS, 0}, responses[0]);
    return file;
}

/* Position i is (a i + b) for each coordinate. */
static void add_positions(hid_t file, const char *name, const double a[3], const double b[3],
                          const char *units)
{
    double points[COUNT][3];
    for (size_t i = 0; i < COUNT; i++)
        for (size_t k = 0; k < 3; k++)
            points[i][k] = a[k] * (double)i + b[k];
    sofa_positions(file, name, COUNT, points[0], units);
}

static void add_azimuths(hid_t file)
{
    add_positions(file, "SourcePosition", (double[]){30, 0, 0}, (double[]){0, 0, 2},
                  "degree, degree, metre");
}

static void save_ring(void)
{
    hid_t file = start_ring("SimpleFreeFieldHRIR", 2);
    add_azimuths(file);
    H5Fclose(file);
}

static void assert_plays(const char *text, size_t inputs, size_t input, size_t receivers,
                         size_t first_row)
{
    rowband_engine *engine = engine_measured(text, RATE, inputs, 64);
    ck_assert_uint_eq(rowband_engine_output_channels(engine), receivers);
    for (size_t r = 0; r < receivers; r++) {
        double taps[TAPS];
        impulse_response(engine, inputs, input, r, TAPS, taps);
        ck_assert_msg(error_db(taps, responses[first_row + r], TAPS) < -45, "%s", text);
    }
    rowband_engine_free(engine);
}

START_TEST(each_way_of_moving_finds_its_measurement)
{
    static const struct {
        const char *convention, *name, *units;
        double step[3], first[3];
        size_t receivers;
        const char *motion; /* that leads to measurement 4 */
    } cases[] = {
        {"SimpleFreeFieldHRIR",
         "SourcePosition",
         "degree, degree, meter",
         {30, 0, 0},
         {0, 0, 1},
         2,
         "position: 120 deg"},
        {"SimpleFreeFieldHRIR",
         "SourcePosition",
         "degree",
         {30, 9, 0},
         {-180, -40, 1},
         2,
         "azimuth: -60, elevation: -4"},
        {"SimpleFreeFieldHRIR",
         "SourcePosition",
         "degree",
         {0, 30, 0},
         {0, 0, 1},
         2,
         "azimuth: 180, elevation: 60"},
        {"SimpleFreeFieldHRIR", "ListenerView", "degree", {30, 0, 0}, {0, 0, 1}, 2, "yaw: 120"},
        {"GeneralFIR",
         "SourcePosition",
         "radian, radian, metre",
         {0.25, 0, 0},
         {-1, 0, 1},
         3,
         "azimuth: 50, yaw: 50"},
        {"GeneralFIR", "SourcePosition", "degree", {0, 0, 0.5}, {0, 0, 1}, 1, "x: 3"},
        {"SingleRoomSRIR",
         "SourcePosition",
         "centimetre",
         {10, 3, 0},
         {100, 200, 150},
         4,
         "x: 1.4"},
        {"SingleRoomSRIR", "ListenerPosition", "metre", {0, -0.5, 0}, {3, 1, 1}, 4, "y: -1"}};
    hid_t file = start_ring(cases[_i].convention, cases[_i].receivers);
    add_positions(file, cases[_i].name, cases[_i].step, cases[_i].first, cases[_i].units);
    H5Fclose(file);
    char text[200];
    snprintf(text, sizeof text, "mask: {sofa: set.sofa}\nmotion: {%s}", cases[_i].motion);
    assert_plays(text, 1, 0, cases[_i].receivers, 4 * cases[_i].receivers);
}
END_TEST

START_TEST(a_listener_may_both_move_and_turn)
{
    double places[COUNT][3] = {{0}}, views[COUNT][3] = {{0}};
    for (size_t i = 0; i < COUNT; i++) {
        places[i][0] = floor((double)i / 4);
        views[i][0] = 90 * (double)(i % 4);
    }
    hid_t file = start_ring("SingleRoomSRIR", 2);
    sofa_positions(file, "ListenerPosition", COUNT, places[0], "metre");
    sofa_positions(file, "ListenerView", COUNT, views[0], "degree");
    H5Fclose(file);
    assert_plays("mask: {sofa: set.sofa}\nmotion: {x: 1, yaw: 270}", 1, 0, 2, 14);
}
END_TEST

START_TEST(a_source_or_a_listener_is_chosen_of_several)
{
    double listeners[COUNT][3] = {{0}}, sources[COUNT][3] = {{0}};
    for (size_t i = 0; i < COUNT; i++) {
        listeners[i][0] = floor((double)i / 3);
        sources[i][1] = 5 + (double)((i + i / 3) % 3); /* in another order at each listener */
    }
    hid_t file = start_ring("SingleRoomSRIR", 1);
    sofa_positions(file, "ListenerPosition", COUNT, listeners[0], "metre");
    sofa_positions(file, "SourcePosition", COUNT, sources[0], "metre");
    H5Fclose(file);
    assert_plays("mask: {sofa: set.sofa}\nmotion: {x: 1}", 1, 0, 1, 5);
    assert_plays("mask: {sofa: set.sofa, source: 3}\nmotion: {x: 2}", 1, 0, 1, 6);
    assert_plays("mask: {sofa: set.sofa, listener: 4}\nmotion: {y: 6}", 1, 0, 1, 10);
    assert_plays("mask: {sofa: set.sofa, source: 2, listener: 3}", 1, 0, 1, 8);
    assert_contains(run_ok("rowband inspect set.sofa 2>&1").out, "the first source is used");
    ck_assert_str_eq(run_command("rowband inspect set.sofa:source=4").err,
                     "rowband: error: set.sofa: it has no source 4; choose one from 1 to 3\n");
}
END_TEST

START_TEST(a_ring_that_is_not_quite_level_is_still_a_ring)
{
    double sources[COUNT][3];
    H5Fclose(start_ring("GeneralFIR", 0));
    for (size_t i = 0; i < COUNT; i++)
        memcpy(sources[i], (double[]){30 * (double)i, responses[i][0], 1}, sizeof sources[i]);
    save_head("set.sofa", RATE, COUNT, sources[0], TAPS, responses[0]);
    rb_design *design =
        design_measured("mask: {sofa: set.sofa, align: false, interpolation: linear}", RATE, 1);
    for (size_t i = 0; i < COUNT; i++) {
        double mean[TAPS];
        for (size_t k = 0; k < TAPS; k++)
            mean[k] = (responses[2 * i][k] + responses[2 * ((i + 1) % COUNT)][k]) / 2;
        ck_assert_double_lt(mask_error_db(design, 0, (double[5]){30 * (double)i + 15}, TAPS, mean),
                            -100);
    }
    rb_design_release(design);
}
END_TEST

static const char *const past_the_edge[][2] = {
    {"}\nmotion: {azimuth: 180}", "azimuth reaches 180"},
    {"}\nmotion: {azimuth: [-80, 0]}", "azimuth reaches -80"},
    {"}\nmotion: {yaw: 90}", "yaw reaches 90"},
    {"}\nmotion: {azimuth: 330}", NULL},
    {"}\nmotion: {azimuth: {lfo: sine}}", NULL},
    {"}\nmotion: {azimuth: 100, yaw: 90}", NULL},
    {"}\nmotion: {lfo: saw}", "goes past what was measured"},
    {"}\nmotion: {lfo: saw, range: [-0.1, 0.1]}", NULL},
    {", elevation: 60}", "elevation 60 was not measured"},
    {", elevation: 5}", NULL},
    {", speakers: [30, -110]}", "azimuth -110 was not measured"},
    {", speakers: [[30, 45]]}", "elevation 45 was not measured"},
    {", speakers: [60, 330]}", NULL},
};

START_TEST(a_direction_that_was_not_measured_gets_a_warning)
{
    hid_t file = start_ring("SimpleFreeFieldHRIR", 2);
    add_positions(file, "SourcePosition", (double[]){10, 0, 0}, (double[]){-55, 0, 2},
                  "degree, degree, metre");
    H5Fclose(file);
    char text[200];
    snprintf(text, sizeof text, "mask: {sofa: set.sofa%s", past_the_edge[_i][0]);
    rb_design *design = design_measured(text, RATE, 1);
    ck_assert_uint_eq(design->warnings.count, past_the_edge[_i][1] != NULL);
    if (past_the_edge[_i][1])
        assert_contains(design->warnings.text[0], past_the_edge[_i][1]);
    rb_design_release(design);
}
END_TEST

START_TEST(one_distance_is_chosen_of_several)
{
    double sources[COUNT][3] = {{0}};
    for (size_t i = 0; i < COUNT; i++) {
        sources[i][0] = 90 * (double)(i % 4);
        sources[i][2] = 1 + floor((double)i / 4);
    }
    H5Fclose(start_ring("GeneralFIR", 0));
    save_head("set.sofa", RATE, COUNT, sources[0], TAPS, responses[0]);
    assert_plays("mask: {sofa: set.sofa}\nmotion: {azimuth: 90}", 1, 0, 2, 18);
    assert_plays("mask: {sofa: set.sofa, distance: 190 cm}\nmotion: {azimuth: 90}", 1, 0, 2, 10);
}
END_TEST

START_TEST(a_file_brings_its_own_speakers)
{
    /* The emitter comes before the tap in the first edition of the standard, and after it since. */
    double written[COUNT * 4 * TAPS];
    hid_t file = start_ring("MultiSpeakerBRIR", 0);
    for (size_t i = 0; i < RB_COUNT(written); i++) {
        size_t m = i / TAPS / 4, r = i / TAPS / 2 % 2, e = _i ? i % 2 : i / TAPS % 2;
        written[i] = responses[4 * m + 2 * e + r][_i ? i / 2 % TAPS : i % TAPS];
    }
    sofa_text(file, "DataType", _i ? "FIR-E" : "FIRE");
    sofa_array(file, "Data.IR", (hsize_t[]){COUNT, 2, _i ? TAPS : 2, _i ? 2 : TAPS, 0}, written);
    add_positions(file, "ListenerView", (double[]){10, 0, 0}, (double[]){-50, 0, 1}, "degree");
    sofa_positions(file, "SourcePosition", 1, (double[]){0, 0, 0}, "metre");
    sofa_positions(file, "EmitterPosition", 2, (double[]){-30, 0, 2, 30, 0, 2}, "degree");
    H5Fclose(file);
    assert_plays("mask: {sofa: set.sofa}", 2, 0, 2, 20);
    assert_plays("mask: {sofa: set.sofa}\nmotion: {yaw: 20}", 2, 1, 2, 30);
    assert_plays("mask: {sofa: set.sofa, speakers: stereo}\nmotion: {yaw: 20}", 2, 1, 2, 28);
}
END_TEST

/* Forty speakers of four receivers are past the limit of channels, and two of them are not. */
START_TEST(only_the_speakers_in_use_are_read)
{
    enum {
        SPEAKERS = 40
    };
    static double written[2][4][SPEAKERS][TAPS], places[SPEAKERS][3];
    hid_t file = start_ring("MultiSpeakerBRIR", 0);
    for (size_t e = 0; e < SPEAKERS; e++) {
        memcpy(places[e], (double[]){9 * (double)e, 0, 2}, sizeof places[e]);
        for (size_t row = 0; row < 8; row++)
            for (size_t k = 0; k < TAPS; k++)
                written[row / 4][row % 4][e][k] =
                    e == 0 || e == 3 || e == 37 ? responses[row + (e == 3 ? 0 : 8)][k] : NAN;
    }
    sofa_array(file, "Data.IR", (hsize_t[]){2, 4, SPEAKERS, TAPS, 0}, written[0][0][0]);
    sofa_positions(file, "ListenerView", 2, (double[]){0, 0, 1, 10, 0, 1}, "degree");
    sofa_positions(file, "SourcePosition", 1, (double[]){0, 0, 0}, "metre");
    sofa_positions(file, "EmitterPosition", SPEAKERS, places[0], "degree");
    H5Fclose(file);
    for (size_t input = 0; input < 3; input++)
        assert_plays("mask: {sofa: set.sofa, speakers: [-30, 30, -27]}\nmotion: {yaw: 10}", 3,
                     input, 4, input == 1 ? 4 : 12);
    assert_plays("mask: {sofa: set.sofa}", 1, 0, 4, 8);
    rowband_error error;
    ck_assert_ptr_null(try_measured("mask: {sofa: set.sofa}", RATE, SPEAKERS, &error));
    assert_contains(error.message, "160 channels, and the limit is 64");
}
END_TEST

/* The file is small, since none of its taps was ever written. */
START_TEST(a_set_past_the_memory_limit_is_told_how_to_fit)
{
    hid_t file = start_ring("SimpleFreeFieldHRIR", 0);
    add_azimuths(file);
    hid_t space = H5Screate_simple(3, (hsize_t[]){COUNT, 2, 6000000}, NULL);
    H5Dclose(
        H5Dcreate2(file, "Data.IR", H5T_IEEE_F32LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    H5Sclose(space);
    H5Fclose(file);
    rowband_error error;
    ck_assert_ptr_null(try_measured("mask: {sofa: set.sofa}", RATE, 1, &error));
    assert_contains(error.message,
                    "need 550 MB, and the limit is 512 MB; write 'moving: 60 s' or less");
}
END_TEST

START_TEST(each_input_is_heard_from_its_speaker)
{
    static const struct {
        const char *speakers;
        size_t inputs;
        int azimuth[8];
    } cases[] = {{"stereo", 2, {30, -30}},
                 {"7.1", 8, {30, -30, 0, 0, 150, -150, 90, -90}},
                 {"7.1", 2, {30, -30}},
                 {"5.1", 1, {0}},
                 {"[60, [180, 0], -120 deg]", 3, {60, 180, -120}}};
    save_ring();
    char text[200];
    snprintf(text, sizeof text, "form: %s\nmask: {sofa: set.sofa, speakers: %s}\nmotion: {yaw: 60}",
             _i % 2 ? "comb" : "conv", cases[_i / 2].speakers);
    for (size_t input = 0; input < cases[_i / 2].inputs; input++)
        assert_plays(text, cases[_i / 2].inputs, input, 2,
                     2 * rb_modulo((cases[_i / 2].azimuth[input] - 60) / 30, COUNT));
}
END_TEST

START_TEST(gain_and_delays_are_the_files_at_any_rate)
{
    static const double rates[] = {RATE, 16000, 192000};
    double delays[COUNT][2];
    for (size_t i = 0; i < COUNT; i++) {
        delays[i][0] = 3 * (double)i - 20;
        delays[i][1] = 10.4 - 1.7 * (double)i;
    }
    hid_t file = start_ring("SimpleFreeFieldHRIR", 2);
    add_azimuths(file);
    sofa_array(file, "Data.Delay", (hsize_t[]){COUNT, 2, 0}, delays[0]);
    H5Fclose(file);
    rb_design *design = design_measured("mask: {sofa: set.sofa}", rates[_i], 1);
    for (size_t row = 0; row < (size_t)2 * COUNT; row++) {
        double complex truth = 0;
        for (size_t k = 0; k < TAPS; k++)
            truth += responses[row][k] *
                     cexp(-2 * RB_PI * I * 3000 / RATE * ((double)k + delays[row / 2][row % 2]));
        ck_assert_double_lt(
            cabs(response_at(design, row % 2, 30 * floor((double)row / 2), 3000) - truth), 0.02);
    }
    rb_design_release(design);
}
END_TEST

START_TEST(a_quiet_response_is_resampled_as_well_as_a_loud_one)
{
    static const double gains[] = {1, 1e-6, 0};
    hid_t file = start_ring("SimpleFreeFieldHRIR", 0);
    for (size_t row = 0; row < (size_t)2 * COUNT; row++)
        for (size_t k = 0; k < TAPS; k++)
            responses[row][k] = k == 20 ? gains[row % 3] : 0;
    sofa_array(file, "Data.IR", (hsize_t[]){COUNT, 2, TAPS, 0}, responses[0]);
    add_azimuths(file);
    H5Fclose(file);
    rb_design *design = design_measured("mask: {sofa: set.sofa, interpolation: nearest}", 44100, 1);
    for (size_t row = 0; row < (size_t)2 * COUNT; row++) {
        double complex truth = gains[row % 3] * cexp(-2 * RB_PI * I * 15000 / RATE * 20);
        ck_assert_double_le(
            cabs(response_at(design, row % 2, 30 * floor((double)row / 2), 15000) - truth),
            2e-3 * gains[row % 3]);
    }
    rb_design_release(design);
}
END_TEST

/* Round a head of radius 8.75 cm, low sound from the side takes 3 r / c = 0.77 ms longer. */
START_TEST(the_default_head_is_quieter_and_later_in_the_far_ear)
{
    rb_design *design = design_measured("mask: {sofa: Default}", RATE, 1);
    for (size_t near = 0; near < 2; near++) {
        double azimuth = near == 0 ? 92.5 : -92.5;
        for (int hz = 1000; hz < 7000; hz *= 2)
            ck_assert_double_gt(cabs(response_at(design, near, azimuth, hz) /
                                     response_at(design, 1 - near, azimuth, hz)),
                                1.4);
        double lead = carg(response_at(design, near, azimuth, 400) /
                           response_at(design, 1 - near, azimuth, 400));
        ck_assert_double_eq_tol(lead / (2 * RB_PI * 400), 0.77e-3, 0.1e-3);
    }
    rb_design_release(design);
}
END_TEST

static void find_third_octaves(const rb_design *design, double azimuth, double db[20])
{
    double taps[512];
    mask_at(design, 0, (double[5]){azimuth}, RB_COUNT(taps), taps);
    double *power = power_spectrum(taps, RB_COUNT(taps), 4410);
    for (int band = 0; band < 20; band++) {
        double low = 100 * exp2((band - 7.5) / 3), sum = 0;
        for (size_t bin = (size_t)low; bin < (size_t)(low * exp2(1 / 3.0)); bin++)
            sum += power[bin];
        db[band] = 10 * log10(sum);
    }
    free(power);
}

/* The most that a third octave falls below both its neighbours, half way between measurements. */
static double worst_dip_db(const char *mask, int from, int to)
{
    rb_design *design = design_measured(mask, 44100, 1);
    double worst = 0, db[3][20];
    for (int azimuth = from; azimuth < to; azimuth += 5) {
        for (int i = 0; i < 3; i++)
            find_third_octaves(design, azimuth + 2.5 * i, db[i]);
        for (size_t band = 0; band < 20; band++)
            worst = fmax(worst, fmin(db[0][band], db[2][band]) - db[1][band]);
    }
    rb_design_release(design);
    return worst;
}

/* Within 25 degrees of the far side, two paths round the head slide opposite ways. */
START_TEST(the_default_head_has_no_dip_between_its_measurements)
{
    ck_assert_double_lt(worst_dip_db("mask: {sofa: default}", -65, 245), 1);
    ck_assert_double_gt(worst_dip_db("mask: {sofa: default, align: false}", -65, 245), 6);
}
END_TEST

/* Each would read the responses from a file that is really there, and really holds them. */
static void point_elsewhere(hid_t file, int way)
{
    const hsize_t sizes[] = {COUNT, 2, TAPS};
    hid_t space = H5Screate_simple(3, sizes, NULL), storage = H5Pcreate(H5P_DATASET_CREATE);
    if (way < 2)
        H5Lcreate_external("other.sofa", "/Data.IR", file, way ? "away" : "Data.IR", H5P_DEFAULT,
                           H5P_DEFAULT);
    if (way == 1)
        H5Lcreate_soft("/away", file, "Data.IR", H5P_DEFAULT, H5P_DEFAULT);
    if (way == 2)
        H5Pset_external(storage, "raw", 0, sizeof responses / 2);
    if (way == 3)
        H5Pset_virtual(storage, space, "other.sofa", "/Data.IR", space);
    if (way == 4) {
        H5Pset_chunk(storage, 3, sizes);
        H5Pset_filter(storage, 400, H5Z_FLAG_OPTIONAL, 0,
                      NULL); /* a number that is kept for tests */
    }
    if (way >= 2)
        H5Dclose(
            H5Dcreate2(file, "Data.IR", H5T_IEEE_F64LE, space, H5P_DEFAULT, storage, H5P_DEFAULT));
    H5Pclose(storage);
    H5Sclose(space);
}

static int watch_for_opening(void)
{
    int watch = inotify_init1(IN_NONBLOCK);
    ck_assert_int_ge(inotify_add_watch(watch, "other.sofa", IN_OPEN), 0);
    ck_assert_int_ge(inotify_add_watch(watch, "raw", IN_OPEN), 0);
    return watch;
}

static bool was_opened(int watch)
{
    char events[4096];
    return read(watch, events, sizeof events) > 0;
}

START_TEST(a_file_cannot_lead_to_another)
{
    save_ring();
    ck_assert_int_eq(rename("set.sofa", "other.sofa"), 0);
    save_bytes("raw", responses, sizeof responses);
    hid_t file = start_ring("SimpleFreeFieldHRIR", _i == 5 ? 2 : 0);
    if (_i == 5)
        H5Lcreate_external("other.sofa", "/SourcePosition", file, "SourcePosition", H5P_DEFAULT,
                           H5P_DEFAULT);
    else
        add_azimuths(file);
    if (_i < 5)
        point_elsewhere(file, _i);
    H5Fclose(file);
    int watch = watch_for_opening();
    rowband_error error;
    ck_assert_ptr_null(try_measured("mask: {sofa: set.sofa}", RATE, 1, &error));
    assert_contains(error.message, _i == 4 ? "packed by a plug-in" : "is kept in another file");
    ck_assert(!was_opened(watch));
    rb_design_release(design_measured("mask: {sofa: other.sofa}", RATE, 1));
    ck_assert(was_opened(watch));
    close(watch);
}
END_TEST

START_TEST(a_url_is_only_a_file_name)
{
    save_ring();
    ck_assert_int_eq(rename("set.sofa", "other.sofa"), 0);
    save_text("raw", "");
    char folder[PATH_MAX], text[PATH_MAX + 100];
    ck_assert_ptr_nonnull(getcwd(folder, sizeof folder));
    snprintf(text, sizeof text, "mask: {sofa: 'file://%s/other.sofa'}", folder);
    int watch = watch_for_opening();
    rowband_error error;
    ck_assert_ptr_null(try_measured(text, RATE, 1, &error));
    ck_assert(!was_opened(watch));
    close(watch);
}
END_TEST

START_TEST(a_fault_gets_one_message)
{
    static const char *const causes[] = {"not a SOFA file",
                                         "cut short",
                                         "data of type TF",
                                         "measurement 2 holds nan",
                                         "SourcePosition is 5 x 3",
                                         "Data.Delay holds 1e+09",
                                         "3 channels, and there are 8 speakers"};
    hid_t file = start_ring("SimpleFreeFieldHRIR", 0);
    responses[3][7] = _i == 3 ? NAN : 0;
    sofa_text(file, "DataType", _i == 2 ? "TF" : "FIR");
    sofa_array(file, _i == 2 ? "Data.Real" : "Data.IR", (hsize_t[]){COUNT, 2, TAPS, 0},
               responses[0]);
    sofa_array(file, "Data.Delay", (hsize_t[]){1, 2, 0}, (double[]){0, _i == 5 ? 1e9 : 0});
    sofa_positions(file, "SourcePosition", _i == 4 ? 5 : COUNT, responses[8], "metre");
    H5Fclose(file);
    save_text("in.dat", "; Sample Rate 48000\n; Channels 3\n0 0 0 0\n");
    run_ok("sox in.dat -b 16 in.wav %s", _i == 6 ? "" : "remix 1");
    run_ok("%s", _i == 0 ? "cp in.wav set.sofa" : _i == 1 ? "truncate -s -3000 set.sofa" : "true");
    save_text("set.yaml", "rowband: 1\nmask: {sofa: set.sofa, speakers: 7.1}");
    command_result result = run_command("rowband render set.yaml in.wav out.wav");
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.err, causes[_i]);
    ck_assert_ptr_null(strstr(result.err, "HDF5-DIAG"));
}
END_TEST

/* In netCDF's layout, which is HDF5's newer one, each array's header has a checksum. */
START_TEST(so_does_a_bad_checksum)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    hid_t file = H5Fcreate("set.sofa", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    sofa_array(file, "Data.IR", (hsize_t[]){COUNT, 2, TAPS, 0}, responses[0]);
    H5Fclose(file);
    H5Pclose(access);
    size_t size = 0;
    char *bytes = load_bytes("set.sofa", &size), *root = memmem(bytes, size, "OHDR", 4);
    ck_assert_ptr_nonnull(root);
    char *array = memmem(root + 4, size - (size_t)(root + 4 - bytes), "OHDR", 4);
    ck_assert_ptr_nonnull(array);
    array[40] ^= 1;
    save_bytes("set.sofa", bytes, size);
    free(bytes);
    command_result result = run_command("ASAN_OPTIONS=detect_leaks=0 rowband inspect set.sofa");
    assert_contains(result.err, "may be damaged");
    ck_assert_uint_eq(count_lines(result.err), 1);
}
END_TEST

START_TEST(hdf5_is_loaded_only_for_a_sofa_file)
{
    save_ring();
    ck_assert_ptr_null(strstr(run_ok("LD_DEBUG=files rowband inspect tremolo").err, "hdf5"));
    assert_contains(run_ok("LD_DEBUG=files rowband inspect set.sofa").err, "hdf5");
}
END_TEST

static void *design_ring(void *unused)
{
    (void)unused;
    static const char text[] = "rowband: 1\nmask: {sofa: set.sofa}";
    rowband_preset *preset = rowband_preset_parse(text, sizeof text - 1, NULL, NULL);
    rb_design *design =
        rb_preset_design(preset, &(rb_design_request){.rate = RATE, .channels = 1}, NULL);
    rowband_preset_free(preset);
    return design;
}

START_TEST(threads_may_read_at_once)
{
    save_ring();
    pthread_t threads[4];
    for (size_t i = 0; i < RB_COUNT(threads); i++)
        pthread_create(&threads[i], NULL, design_ring, NULL);
    for (size_t i = 0; i < RB_COUNT(threads); i++) {
        void *design = NULL;
        pthread_join(threads[i], &design);
        ck_assert_ptr_nonnull(design);
        ck_assert_double_lt(mask_error_db(design, 1, (double[5]){90}, TAPS, responses[7]), -45);
        rb_design_release(design);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, each_way_of_moving_finds_its_measurement, 0, 8);
    tcase_add_test(tests, a_listener_may_both_move_and_turn);
    tcase_add_test(tests, a_source_or_a_listener_is_chosen_of_several);
    tcase_add_test(tests, a_ring_that_is_not_quite_level_is_still_a_ring);
    tcase_add_loop_test(tests, a_direction_that_was_not_measured_gets_a_warning, 0,
                        RB_COUNT(past_the_edge));
    tcase_add_test(tests, one_distance_is_chosen_of_several);
    tcase_add_loop_test(tests, a_file_brings_its_own_speakers, 0, 2);
    tcase_add_test(tests, only_the_speakers_in_use_are_read);
    tcase_add_test(tests, a_set_past_the_memory_limit_is_told_how_to_fit);
    tcase_add_loop_test(tests, each_input_is_heard_from_its_speaker, 0, 10);
    tcase_add_loop_test(tests, gain_and_delays_are_the_files_at_any_rate, 0, 3);
    tcase_add_test(tests, a_quiet_response_is_resampled_as_well_as_a_loud_one);
    tcase_add_test(tests, the_default_head_is_quieter_and_later_in_the_far_ear);
    tcase_add_test(tests, the_default_head_has_no_dip_between_its_measurements);
    tcase_add_loop_test(tests, a_file_cannot_lead_to_another, 0, 6);
    tcase_add_test(tests, a_url_is_only_a_file_name);
    tcase_add_loop_test(tests, a_fault_gets_one_message, 0, 7);
    tcase_add_test(tests, so_does_a_bad_checksum);
    tcase_add_test(tests, hdf5_is_loaded_only_for_a_sofa_file);
    tcase_add_test(tests, threads_may_read_at_once);
}
