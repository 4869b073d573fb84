/* Axes, the side chain and the song's clock, through the public interface. Each mask is one tap
 * whose value tells where it is, so that a steady input of 1 comes out as the path. */
#include "engine/rig.h"

#include "api/probing.h"
#include "base/numbers.h"
#include "engine/plan/trajectory.h"
#include "motion/make.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <stdio.h>

#define LINE "mask: {matrix: [[0, 1]]}\n"
#define LATE_LINE "mask: {matrix: [[0, 0], [0, 0], [0, 1]], origin: 2}\n"
/* x + 10 y */
#define PLANE "mask: {matrix: [[0, 2, 10, 12]], at: [[0, 0], [2, 0], [0, 1], [2, 1]]}\n"
#define RING "mask: {matrix: [[0, 1, 2, 1]], at: [0, 90, 180, 270], edge: wrap}\n"

enum {
    RATE = RIG_RATE,
    FRAMES = RATE / 10
};

static float ones[FRAMES], out[2 * FRAMES];

static void run(rowband_engine *engine, size_t first, size_t count)
{
    for (size_t n = 0; n < FRAMES; n++)
        ones[n] = 1;
    rowband_engine_process(engine, ones, out + first, count);
}

static void assert_path(double (*expected)(double seconds), size_t first, size_t end,
                        double tolerance)
{
    for (size_t n = first; n < end; n++)
        if (!(fabs(out[n] - expected((double)n / RATE)) <= tolerance))
            ck_abort_msg("frame %zu is %g, not %g", n, out[n], expected((double)n / RATE));
}

static const struct {
    const char *preset;
    double at_50_ms;
} named[] = {
    {PLANE "motion: {x: 1.5, y: 25%}", 4},
    {PLANE "motion: {x: {lfo: saw, rate: 5}, y: {points: [[0, 1], [0.1, 0]]}}", 5.5},
    {PLANE "motion: {x: {lfo: saw, rate: 10, range: [2, 1]}, y: {control: 0.1}}", 2.5},
    {PLANE "motion: {x: {formula: 30 * t}, y: 0}", 1.5},
    {PLANE "motion: {x: {points: [[0, 0], [0.1, 100%]]}, lfo: saw, rate: 2}", 2},
    {PLANE "motion: {x: {follow: {attack: 0, floor: -30, ceiling: 10}}}", 1.5},
    {PLANE "motion: {path: path.csv}", 3.5},
    {PLANE "motion: {path: short.csv, loop: true, y: 1}", 10.5},
    {"mask: {matrix: [3]}\nmix: 50%\nmotion: {mix: {lfo: saw, rate: 5}}", 1.25},
    {"stages: [{mask: {matrix: [3]}, motion: {mix: 0.5}}, {mask: {matrix: [2]}}]", 4},
    {"tempo: 150 bpm\n" LINE "motion: {lfo: saw, beats: 1/2}", 0.25},
    {LINE "motion: {lfo: saw, beats: 0.25}", 0.4},
    {LINE "motion: {lfo: saw, rate: 120 bpm}", 0.1},
    {"mask: {matrix: [[0, 1, 2, 1]], edge: wrap}\nmotion: {position: 135 deg}", 1.5},
};

START_TEST(each_axis_has_its_motion)
{
    save_text("path.csv", "Y,time (ms),x\n0,0,0\n0.5,100,2\n");
    save_text("short.csv", "t x\n0 0\n0.04 2\n");
    rowband_engine *engine = rig_engine_of(named[_i].preset, 1);
    ck_assert_pstr_eq(rowband_engine_warning(engine, 0), NULL);
    run(engine, 0, FRAMES);
    ck_assert_double_eq_tol(out[RATE / 20], named[_i].at_50_ms, 1e-3);
    rowband_engine_free(engine);
}
END_TEST

static const struct {
    const char *motion, *file;
    double azimuth;
    const char *warning;
} round_a_head[] = {
    {"{position: 90 deg}", "", 90, NULL},
    {"{position: 0.25}", "", 90, NULL},
    {"{position: 90}", "", 0, "write '90 deg'"},
    {"{points: f.csv}", "time,azimuth (deg)\n0,90\n1,180\n", 90, NULL},
    {"{points: f.csv}", "time,azimuth\n0,90\n1,180\n", 0, "write '180 deg'"},
    {"{points: [[0, 45 deg], [1, 90]]}", "", 45, NULL},
    {"{lfo: sine, range: [30 deg, 60 deg]}", "", 30, NULL},
    {"{azimuth: -90}", "", 270, NULL},
    {"{path: f.csv}", "time,azimuth (rad)\n0,3.14159265\n", 180, NULL},
    {"{path: f.csv}", "time,azimuth,distance\n0,20,1\n", 20, "'distance' is unused"},
    {"{path: f.csv}", "time,azimuth\n0,170\n0.02,179\n0.04,-179\n", 170, "the long way"},
    {"{azimuth: 10, elevation: 200}", "", 10, "holds beyond"},
};

START_TEST(a_head_takes_degrees)
{
    char preset[200];
    save_text("f.csv", round_a_head[_i].file);
    save_sound("ring.wav",
               (sound_file){WAV_FLOAT, RATE, 8, 4, (float[32]){1, 1, 1, 1, 1, 1, 1, 1}});
    snprintf(preset, sizeof preset, "mask: {impulses: ring.wav, layout: ssr}\nmotion: %s",
             round_a_head[_i].motion);
    rowband_engine *engine = rig_engine_of(preset, 1);
    ck_assert_str_eq(rowband_axis_unit(engine, "azimuth"), "deg");
    double azimuth = rowband_axis_get(engine, "azimuth", ROWBAND_AXIS_VALUE);
    ck_assert_double_eq_tol(remainder(azimuth - round_a_head[_i].azimuth, 360), 0, 1e-5);
    if (round_a_head[_i].warning)
        assert_contains(rowband_engine_warning(engine, 0), round_a_head[_i].warning);
    else
        ck_assert_pstr_eq(rowband_engine_warning(engine, 0), NULL);
    rowband_engine_free(engine);
}
END_TEST

/* With the nose straight down, most headings put the source at the same side of a ring. */
START_TEST(a_jump_of_a_whole_turn_is_not_heard)
{
    save_sound("ring.wav",
               (sound_file){WAV_FLOAT, RATE, 8, 4, (float[32]){1, 1, 2, 2, 3, 3, 4, 4}});
    rowband_engine *engine = rig_engine_of(
        "mask: {impulses: ring.wav, layout: ssr, align: false}\n"
        "motion: {pitch: -90, roll: 20, yaw: {lfo: square, rate: 97, range: [-180, 180]}}",
        1);
    run(engine, 0, FRAMES);
    for (size_t n = 0; n < RB_COUNT(out); n++)
        if (!(fabsf(out[n] - 4) < 1e-3F))
            ck_abort_msg("sample %zu is %g, not 4", n, out[n]);
    rowband_engine_free(engine);
}
END_TEST

START_TEST(a_path_half_way_between_two_places_keeps_to_one)
{
    rowband_engine *engine =
        rig_engine_of("mask: {matrix: [[1, 2, 3]], at: [[0.1, 0.3], [0.1, 1.7], [9.7, 1]], "
                      "interpolation: nearest}\n"
                      "motion: {y: 1, x: {lfo: sine, rate: 50, range: [0.2, 3]}}",
                      1);
    for (size_t n = 0; n < FRAMES; n += 3)
        run(engine, n, 3);
    for (size_t n = 0; n < FRAMES; n++)
        if (!(fabsf(out[n] - 2) < 1e-3F))
            ck_abort_msg("frame %zu is %g, not 2", n, out[n]);
    rowband_engine_free(engine);
}
END_TEST

static const struct {
    const char *motion, *file, *cause;
} refused[] = {
    {"{z: 1}", "", "no axis 'z', as this stage has only x, y and mix"},
    {"{yaw: {lfo: sine}}", "", "needs a 'sofa'"},
    {"{mxi: 1}", "", "did you mean 'mix'"},
    {"{x: [1]}", "", "from 2 to 64 values"},
    {"{x: 2 kHz}", "", "x moves from 0 to 2"},
    {"{x: {position: 1, range: [0, 2]}}", "", "takes no range"},
    {"{x: 1, rate: 2}", "", "move them inside an axis"},
    {"{x: {y: 1}}", "", "unknown key 'y'"},
    {"{path: f.csv, x: 1}", "time,x\n0,1\n", "the path moves x too"},
    {"{path: f.csv}", "0,1\n1,2\n", "a heading for each column"},
    {"{path: f.csv}", "x,y\n1,2\n", "no heading 'time'"},
    {"{path: f.csv}", "time,u\n1,2\n", "has only x, y and mix"},
    {"{path: f.csv}", "time,x,x\n1,2,3\n", "two headings 'x'"},
    {"{path: f.csv}", "time,x\n1,2\n0,1\n", "in order of time"},
    {"{lfo: sine, beats: 1, rate: 2}", "", "keep one"},
    {"{lfo: sine, beats: 1/0}", "", "beats above 0"},
    {"{follow: {input: sidechain}}", "", "side"},
    {"{follow: {band: [5k, 1k]}}", "", "lowest and its highest"},
    {"{follow: {band: [30k, 40k]}}", "", "ends at 24000"},
};

START_TEST(slips_are_named)
{
    char text[200];
    save_text("f.csv", refused[_i].file);
    snprintf(text, sizeof text, PLANE "motion: %s", refused[_i].motion);
    rowband_error error;
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, &error);
    ck_assert_ptr_null(rowband_engine_new(preset, RATE, 1, NULL, &error));
    error.message[strcspn(error.message, "\n")] = '\0';
    assert_contains(error.message, refused[_i].cause);
    rowband_preset_free(preset);
}
END_TEST

START_TEST(axes_are_listed_and_taken_over)
{
    rowband_engine *engine = rig_engine_of(PLANE "motion: {x: {lfo: saw}, y: {control: 0.5}}", 1);
    static const char *const names[] = {"x", "y", "mix", NULL};
    for (size_t i = 0; i < RB_COUNT(names); i++)
        ck_assert_pstr_eq(rowband_axis_name(engine, i), names[i]);
    ck_assert_double_eq(rowband_axis_get(engine, "x", ROWBAND_AXIS_HIGH), 2);
    ck_assert_double_eq(rowband_axis_get(engine, "y", ROWBAND_AXIS_IS_POSITION), 1);
    ck_assert_int_eq(rowband_axis_set(engine, "z", 1, 0), ROWBAND_ERROR_ARGUMENT);
    ck_assert(isnan(rowband_axis_get(engine, NULL, ROWBAND_AXIS_LOW)));

    rowband_axis_set(engine, "x", 1.5, -1);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, 0.2);
    run(engine, 0, FRAMES);
    ck_assert_double_eq_tol(out[0], 3.5, 1e-3);

    rowband_axis_set(engine, "x", NAN, 0.01);
    rowband_axis_set(engine, "mix", 0.5, 0.01);
    run(engine, 0, FRAMES);
    ck_assert_double_eq_tol(out[0], 3.5, 1e-3);
    ck_assert_double_eq_tol(out[RATE / 20], (2.3 + 1) / 2, 1e-3);
    ck_assert_double_eq_tol(rowband_axis_get(engine, "x", ROWBAND_AXIS_VALUE), 0.4, 1e-3);

    static double values[FRAMES];
    for (size_t n = 0; n < FRAMES; n++)
        values[n] = n == 7 ? NAN : (double)n / FRAMES;
    rowband_axis_feed(engine, "x", values);
    rowband_axis_feed(engine, "mix", values);
    run(engine, 0, FRAMES);
    ck_assert_double_eq_tol(out[FRAMES / 4], 0.25 * 2.25 + 0.75, 1e-3);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_BAD_POSITIONS), 2);
    run(engine, 0, FRAMES);
    ck_assert_double_eq_tol(out[FRAMES - 1], 3, 2e-3);
    rowband_engine_free(engine);
}
END_TEST

START_TEST(a_glide_goes_the_short_way_round)
{
    rowband_engine *engine = rig_engine_of(RING "motion: {x: {control: 350}}", 1);
    run(engine, 0, 100);
    rowband_axis_set(engine, "x", 10, 0.05);
    run(engine, 0, FRAMES);
    for (size_t n = 0; n < FRAMES; n++)
        ck_assert_double_le(out[n], 10.0 / 90 + 1e-4);
    ck_assert_double_le(out[RATE / 40], 1e-3);
    rowband_engine_free(engine);
}
END_TEST

/* Steps of 0.01 every 10 ms. The staircase itself is half a period behind the ramp. */
START_TEST(a_trackers_steps_become_a_smooth_ramp)
{
    enum {
        PERIOD = RATE / 100
    };
    rowband_engine *engine = rig_engine_of(PLANE "motion: {x: 0, y: 0}", 1);
    for (size_t step = 0; step < 2 * FRAMES / PERIOD; step++) {
        rowband_axis_set(engine, "x", 0.01 * (double)step, 0.019);
        run(engine, step * PERIOD, PERIOD);
    }
    for (size_t n = FRAMES; n < 2 * FRAMES - 24; n++) {
        ck_assert_double_le((double)n / RATE - out[n], 0.015);
        ck_assert_double_eq_tol((out[n + 24] - out[n]) * RATE / 24, 1, 0.15);
    }
    rowband_engine_free(engine);
}
END_TEST

/* The planner relies on both: the past never changes, and a curve is true to the samples. */
START_TEST(a_trajectory_is_true_to_itself)
{
    enum {
        BLOCK = 64,
        MEMORY = 200,
        LENGTH = 300 * BLOCK
    };
    static double past[LENGTH], given[BLOCK];
    random_source random = {(uint64_t)_i};
    rb_motion *motion = _i % 2 ? rb_motion_formula("sin(40*t)", -1, RATE, NULL, NULL)
                               : rb_motion_lfo(&(rb_lfo){.hertz = 7}, RATE, NULL);
    rb_pool pool = {0};
    rb_trajectory trajectory;
    rb_trajectory_setup setup = {motion, 2, 5, .rate = RATE, .groups = 1, .memory = MEMORY};
    ck_assert(rb_trajectory_init(&trajectory, &setup, &pool));
    rb_trajectory_reset(&trajectory, 1234);
    size_t curves = 0;
    for (size_t now = 0, count; now + BLOCK <= LENGTH; now += count) {
        count = 1 + random_below(&random, BLOCK);
        double value = random_between(&random, 0, 5), asked[MEMORY];
        size_t change = random_below(&random, 40);
        if (change < 6)
            rb_trajectory_move(&trajectory, change < 4 ? value : NAN, 0.002 * (double)change);
        else if (change < 8)
            (change == 6 ? rb_trajectory_set_pace : rb_trajectory_set_depth)(&trajectory, value);
        for (size_t n = 0; n < count; n++)
            given[n] = value + 1e-3 * (double)n;
        trajectory.given = (rb_given){change == 8 ? given : NULL, 0, 1};
        rb_trajectory_advance(&trajectory, &(rb_heard){0}, count);
        rb_trajectory_sample(&trajectory, 0, (int64_t)now, count, past + now);

        size_t back = rb_min(now, random_below(&random, MEMORY - BLOCK)), span = back + BLOCK;
        rb_curve curve;
        rb_trajectory_sample(&trajectory, 0, (int64_t)(now - back), span, asked);
        bool described = rb_trajectory_curve(&trajectory, 0, (int64_t)(now - back), span, &curve);
        curves += described && curve.terms == 4;
        for (size_t n = 0; n < span; n++) {
            double sum = 0, time = 2 * (double)n / (double)(span - 1) - 1;
            for (size_t k = described ? curve.terms : 0; k-- > 0;)
                sum = sum * time + curve.coefficient[k];
            bool fits =
                !described || (fabs(sum - asked[n]) <= curve.error + 1e-9 &&
                               asked[n] >= curve.low - 1e-9 && asked[n] <= curve.high + 1e-9);
            if (!fits || (n < back && !(fabs(asked[n] - past[now - back + n]) <= 1e-9)))
                ck_abort_msg("frame %zu is wrong at frame %zu", now - back + n, now);
        }
    }
    ck_assert_uint_gt(curves, 5);
    rb_trajectory_release(&trajectory);
    rb_pool_release(&pool);
    rb_motion_free(motion);
}
END_TEST

static double on_the_beat(double seconds)
{
    return fmod((7.1 + seconds * 90 / 60) / 2, 1);
}

static double half_as_deep_and_twice_as_fast(double seconds)
{
    return 0.5 + (fmod(2 * (3.1 + seconds), 1) - 0.5) / 2;
}

static const char *const saws[] = {LINE "motion: {lfo: saw}",
                                   LINE "motion: {points: [[0, 0], [1, 1]], loop: true}",
                                   LINE "motion: {formula: 'mod(t, 1)'}"};

/* Whatever came before, the position is soon a function of the song's time alone. */
START_TEST(motions_keep_the_songs_time)
{
    bool in_beats = _i / 2 == RB_COUNT(saws);
    rowband_engine *engine =
        rig_engine_of(in_beats ? LINE "motion: {lfo: saw, beats: 2}" : saws[_i / 2], 1);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_USES_TEMPO), in_beats);
    size_t before = _i % 2 ? 777 : 0;
    run(engine, 0, before);
    float last = out[rb_max(before, 1) - 1];
    rowband_engine_set(engine, ROWBAND_CONTROL_TEMPO, 90);
    rowband_engine_set(engine, ROWBAND_CONTROL_SPEED, in_beats ? 1 : 2);
    rowband_engine_set(engine, ROWBAND_CONTROL_DEPTH, in_beats ? 1 : 0.5);
    for (size_t at = 0; at < FRAMES; at += 100) {
        rowband_engine_set(engine, ROWBAND_CONTROL_BEAT, 7.1 + (double)at / RATE * 90 / 60);
        rowband_engine_set(engine, ROWBAND_CONTROL_TIME, 3.1 + (double)at / RATE);
        run(engine, at, 100);
    }
    if (before)
        ck_assert_double_eq_tol(out[0], last, 1e-3);
    assert_path(in_beats ? on_the_beat : half_as_deep_and_twice_as_fast,
                before ? (size_t)(0.03 * RATE) : 0, FRAMES, 1e-4);
    rowband_engine_free(engine);
}
END_TEST

/* Behind a stage with latency, and in a comb, which looks back at positions after they change. */
START_TEST(a_side_chain_and_a_mix_belong_to_the_sound)
{
    static const char *const motions[] = {
        "{follow: {input: side, attack: 0, release: 0}}",
        "{position: 0, mix: {follow: {input: side, attack: 0, release: 0}, range: [1, 0]}}"};
    char preset[400];
    snprintf(preset, sizeof preset,
             "stages:\n- mask: {matrix: [0, 0, 0, 1], origin: 3}\n- form: %s\n  " LATE_LINE
             "  motion: %s",
             _i % 2 ? "comb" : "conv", motions[_i / 2]);
    rowband_engine *engine = rig_engine_of(preset, 1);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_USES_SIDE), 1);
    static float side[2 * FRAMES];
    side[2 * 1000 + 1] = 1;
    rowband_engine_feed_side(engine, side, 2);
    run(engine, 0, FRAMES);
    run(engine, FRAMES, FRAMES); /* unfed */
    for (size_t n = 0; n < 2 * FRAMES; n++)
        ck_assert_double_eq_tol(out[n], n == 1000 + 3 + 2, 1e-4);
    rowband_engine_free(engine);
}
END_TEST

/* Each edge is a fourth-order Butterworth filter. */
START_TEST(a_follower_hears_only_its_band)
{
    static const double hertz[] = {250, 1001, 2001, 4001, 7001};
    rowband_engine *engine =
        rig_engine_of(LINE "motion: {follow: {input: side, band: [1k, 4k], attack: 0, release: 20 "
                           "ms, floor: -100, ceiling: 0}}",
                      1);
    static float tone[FRAMES];
    float highest = 0;
    for (size_t part = 0; part < 3; part++) {
        for (size_t n = 0; n < FRAMES; n++)
            tone[n] =
                (float)(0.5 * sin(2 * RB_PI * hertz[_i] * (double)(part * FRAMES + n) / RATE));
        rowband_engine_feed_side(engine, tone, 1);
        run(engine, 0, FRAMES);
    }
    for (size_t n = 0; n < FRAMES; n++)
        highest = fmaxf(highest, out[n]);
    double at = tan(RB_PI * hertz[_i] / RATE);
    double loss =
        (1 + pow(tan(RB_PI * 1000 / RATE) / at, 8)) * (1 + pow(at / tan(RB_PI * 4000 / RATE), 8));
    ck_assert_double_eq_tol(100 * highest - 100, rb_to_db(0.5 / sqrt(loss)), 0.05);
    rowband_engine_free(engine);
}
END_TEST

START_TEST(a_stage_shows_its_points)
{
    rowband_engine *engine =
        rig_engine_of(PLANE "motion: {y: {formula: t}, lfo: saw, mix: 0.5}", 1);
    ck_assert_str_eq(rb_point_axis_name(engine, 0, 2), "mix");
    ck_assert_ptr_null(rb_point_axis_name(engine, 0, 3));
    double points[6];
    ck_assert(rb_points_of_motion(engine, 0, RATE / 4, RATE / 2, 2, points));
    const double expected[] = {0.5, 0.25, 0.5, 1.5, 0.75, 0.5};
    for (size_t i = 0; i < RB_COUNT(expected); i++)
        ck_assert_double_eq_tol(points[i], expected[i], 1e-9);
    float tap = 0;
    rb_route_mask_at(engine, 0, (rb_route_view){0}, points, &tap);
    ck_assert_double_eq_tol(tap, 3, 1e-5);
    run(engine, 0, FRAMES);
    rowband_stage_mask(engine, 0, 0, 0.5, &tap);
    ck_assert_double_eq_tol(tap, 2, 1e-3);
    ck_assert(rb_point_of_column(engine, 0, 1, points));
    ck_assert(points[0] == 2 && points[1] == 0);
    ck_assert(!rb_point_of_column(engine, 0, 4, points));
    rowband_engine_free(engine);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, each_axis_has_its_motion, 0, RB_COUNT(named));
    tcase_add_loop_test(tests, a_head_takes_degrees, 0, RB_COUNT(round_a_head));
    tcase_add_test(tests, a_jump_of_a_whole_turn_is_not_heard);
    tcase_add_test(tests, a_path_half_way_between_two_places_keeps_to_one);
    tcase_add_loop_test(tests, slips_are_named, 0, RB_COUNT(refused));
    tcase_add_test(tests, axes_are_listed_and_taken_over);
    tcase_add_test(tests, a_glide_goes_the_short_way_round);
    tcase_add_test(tests, a_trackers_steps_become_a_smooth_ramp);
    tcase_add_loop_test(tests, a_trajectory_is_true_to_itself, 0, 4);
    tcase_add_loop_test(tests, motions_keep_the_songs_time, 0, 2 * (RB_COUNT(saws) + 1));
    tcase_add_loop_test(tests, a_side_chain_and_a_mix_belong_to_the_sound, 0, 4);
    tcase_add_loop_test(tests, a_follower_hears_only_its_band, 0, 5);
    tcase_add_test(tests, a_stage_shows_its_points);
}
