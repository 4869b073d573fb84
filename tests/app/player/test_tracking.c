/* Axes and head trackers, heard through a made-up head that gives its heading away. */
#include "player/sender.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "screen/keys.h"

#include <curses.h>
#include <stdlib.h>

#define DEGREE (RB_PI / 180)
#define COMPASS "mask: {impulses: compass.wav, layout: ssr, align: false}\n"

/* For each degree of azimuth, one tap: its cosine in the left ear and its sine in the right. */
static studio *open_compass(size_t block)
{
    sound_file taps = silent_sound(WAV_FLOAT, STUDIO_RATE, 720, 1);
    for (size_t degree = 0; degree < 360; degree++) {
        taps.samples[2 * degree] = (float)cos((double)degree * DEGREE);
        taps.samples[2 * degree + 1] = (float)sin((double)degree * DEGREE);
    }
    save_sound("compass.wav", taps);
    free(taps.samples);
    save_text("p.yaml", COMPASS);
    return studio_open_with("p.yaml", constant_signal, 1, block);
}

/* The source is ahead, so a head that turns to the left hears it on the right. */
static double yaw_at(const studio *s, size_t frame)
{
    return -atan2((double)s->heard[2 * frame + 1], (double)s->heard[2 * frame]) / DEGREE;
}

static double settled_yaw(studio *s)
{
    studio_settle(s);
    return yaw_at(s, s->frames - 1);
}

static double fastest_turn(const studio *s, size_t first)
{
    double most = 0;
    for (size_t n = first + 1; n < s->frames; n++)
        most = fmax(most, fabs(remainder(yaw_at(s, n) - yaw_at(s, n - 1), 360)));
    return most * STUDIO_RATE;
}

static double axis_value(const studio *s, const char *axis)
{
    return rowband_axis_get(rb_player_engine(s->player), axis, ROWBAND_AXIS_VALUE);
}

static void send_one(studio *s, const char *address, double value)
{
    send_now(s, NULL, address, 1, &value);
}

/* Signs */

/* Each row is one head: 40 degrees to the left, nose up by 20, right ear down by 10. Its quaternion
 * is the product of the three turns, with x ahead, y to the left and z up. */
static const struct {
    const char *address, *format, *inversions;
    size_t count;
    double numbers[4];
} poses[] = {
    {"/ypr", NULL, NULL, 3, {40, -20, 10}},
    {"/ypr", NULL, NULL, 3, {-320, 340, 370}},
    {"/quat", NULL, NULL, 4, {0.91672, 0.13982, -0.13320, 0.34976}},
    {"/quat", NULL, NULL, 4, {-1.83344, -0.27964, 0.26640, -0.69953}},
    /* The inverse turn, of the scene. */
    {"/SceneRotator/ypr", NULL, NULL, 3, {-43.3072, 8.4186, -20.6915}},
    {"/SceneRotator/quaternions", NULL, NULL, 4, {0.91672, -0.13982, 0.13320, -0.34976}},
    /* Qt's turns about y, x and z, by -40, 20 and 10. */
    {"/bridge/quat", NULL, NULL, 4, {0.91672, 0.13320, -0.34976, 0.13982}},
    {"/head", "ypr:/head", NULL, 3, {40, 20, 10}},
    {"/ypr", "ypr:/ypr", NULL, 3, {40, 20, 10}},
    {"/head", "ypr:/head", "yaw,roll", 3, {-40, 20, -10}},
    {"/ypr", NULL, "pitch", 3, {40, 20, 10}},
    {"/head", "quaternion:/head", NULL, 4, {0.91672, 0.13982, -0.13320, 0.34976}},
};

START_TEST(each_program_means_the_same_head)
{
    rb_tracker tracker = {.format.address = NULL};
    ck_assert(!poses[_i].format || rb_tracker_parse_format(&tracker, poses[_i].format));
    ck_assert(!poses[_i].inversions || rb_tracker_parse_inversions(&tracker, poses[_i].inversions));
    studio *s = open_compass(STUDIO_BLOCK);
    send_now(s, &tracker, poses[_i].address, poses[_i].count, poses[_i].numbers);
    studio_settle(s);
    ck_assert_double_eq_tol(axis_value(s, "yaw"), 40, 0.01);
    ck_assert_double_eq_tol(axis_value(s, "pitch"), 20, 0.01);
    ck_assert_double_eq_tol(axis_value(s, "roll"), 10, 0.01);
    studio_close(s);
}

/* Smoothing */

/* Passes through 180 degrees at full speed, each way. */
static double swinging_behind(double time)
{
    return 180 + swinging_yaw(time);
}

static double spinning(double time)
{
    return 400 * time;
}

static const struct {
    sender tracker;
    size_t callback; /* frames, which are worked in blocks of up to 256 */
    double error;    /* degrees, from the true path at the lag that was found */
} streams[] = {
    {{swinging_yaw, .period = 0.02}, 256, 0.05},
    {{swinging_yaw, .period = 0.02}, 1024, 0.2},
    {{swinging_yaw, .period = 0.01}, 2048, 0.5},
    {{swinging_yaw, .period = 0.1}, 256, 0.5},
    {{swinging_yaw, .period = 0.004}, 256, 0.05},
    {{swinging_yaw, .period = 0.02, .jitter = 0.01}, 256, 0.5},
    {{swinging_yaw, .period = 0.02, .jitter = 0.01, .measures_late = true}, 256, 0.1},
    {{swinging_yaw, .period = 0.01, .bunch = 3}, 256, 0.5},
    {{swinging_yaw, .period = 0.02, .lose = 23}, 256, 0.2},
    {{swinging_behind, .period = 0.02}, 256, 0.05},
    {{swinging_behind, .period = 0.02, .sends_quaternions = true}, 256, 0.05},
    {{spinning, .period = 0.02, .sends_quaternions = true}, 64, 0.05},
};

static double error_at(const studio *s, const sender *tracker, size_t frame, double lag)
{
    return remainder(tracker->yaw((double)frame / STUDIO_RATE - lag) - yaw_at(s, frame), 360);
}

/* By least squares, over the frames from the first second on. */
static double lag_of(const studio *s, const sender *tracker)
{
    double along = 0, norm = 0, step = 1e-3;
    for (size_t n = STUDIO_RATE; n < s->frames; n += 16) {
        double error = error_at(s, tracker, n, tracker->period);
        double speed = (error - error_at(s, tracker, n, tracker->period + step)) / step;
        along += error * speed;
        norm += speed * speed;
    }
    return tracker->period + along / norm;
}

START_TEST(a_stream_is_followed_smoothly_and_less_than_a_period_late)
{
    sender tracker = streams[_i].tracker;
    studio *s = open_compass(rb_min(streams[_i].callback, STUDIO_BLOCK));
    s->block = streams[_i].callback;
    sender_run(&tracker, s, 3);
    double lag = lag_of(s, &tracker), worst = 0;
    for (size_t n = STUDIO_RATE; n < s->frames; n++)
        worst = fmax(worst, fabs(error_at(s, &tracker, n, lag)));
    ck_assert_double_lt(lag - sender_delay(&tracker), tracker.period);
    ck_assert_double_lt(worst, streams[_i].error);
    studio_close(s);
}

static double jumping(double time)
{
    return time < 0.999 ? 0 : 90;
}

START_TEST(a_jump_in_a_stream_neither_clicks_nor_overshoots)
{
    static const double periods[] = {0.001, 0.02, 0.1};
    sender tracker = {jumping, .period = periods[_i]};
    studio *s = open_compass(64);
    sender_run(&tracker, s, 1.5);
    for (size_t n = STUDIO_RATE / 2; n < s->frames; n++)
        if (fabs(yaw_at(s, n) - 45) > 45 + 2)
            ck_abort_msg("yaw is %g at frame %zu", yaw_at(s, n), n);
    double late = fmax(tracker.period, 0.02);
    ck_assert_double_eq_tol(yaw_at(s, (size_t)((1 + late) * STUDIO_RATE)), 90, 2);
    ck_assert_double_lt(fastest_turn(s, STUDIO_RATE / 2), 90 / 0.005);
    studio_close(s);
}

START_TEST(a_stream_that_stops_rests_at_its_last_value_and_may_go_on)
{
    sender tracker = {swinging_yaw, .period = 0.02};
    studio *s = open_compass(STUDIO_BLOCK);
    sender_run(&tracker, s, 1);
    double last = swinging_yaw(tracker.period * (double)(tracker.sent - 1));
    studio_run(s, STUDIO_RATE / 10);
    ck_assert_double_eq_tol(yaw_at(s, s->frames - 1), last, 0.01);
    /* What was held up now comes all at once. */
    sender_run(&tracker, s, 0.4);
    ck_assert_double_eq_tol(yaw_at(s, s->frames - 1), swinging_yaw(s->now - tracker.period), 0.5);
    studio_close(s);
}

/* Each dropout leaves the sound behind the clock, and the head makes that up within a second. */
START_TEST(dropouts_leave_no_jump_and_no_lag)
{
    sender tracker = {spinning, .period = 0.02};
    studio *s = open_compass(STUDIO_BLOCK);
    for (int i = 0; i < 10; i++) {
        sender_run(&tracker, s, 0.2);
        s->late += 0.015;
    }
    sender_run(&tracker, s, 1);
    ck_assert_double_lt(fastest_turn(s, STUDIO_RATE / 2), 1.5 * spinning(1));
    ck_assert_double_lt(remainder(spinning(s->now) - yaw_at(s, s->frames - 1), 360),
                        spinning(tracker.period));
    studio_close(s);
}

START_TEST(a_reload_does_not_disturb_a_turning_head)
{
    sender tracker = {swinging_yaw, .period = 0.02};
    studio *s = open_compass(STUDIO_BLOCK);
    sender_run(&tracker, s, 1);
    save_text("p.yaml", COMPASS "about: saved again\n");
    sender_run(&tracker, s, 0.5);
    ck_assert_uint_eq(s->loads, 1);
    ck_assert_double_lt(fastest_turn(s, STUDIO_RATE / 2), 1.1 * 45 * RB_PI);
    studio_close(s);
}

/* Recentring */

START_TEST(recentring_makes_the_present_heading_straight_ahead)
{
    studio *s = open_compass(STUDIO_BLOCK);
    send_now(s, NULL, "/ypr", 3, (double[]){170, 0, 0});
    ck_assert_double_eq_tol(settled_yaw(s), 170, 0.01);
    if (_i == 0)
        rb_press_key(s->player, 'z');
    else
        send_now(s, NULL, "/rowband/recentre", 0, NULL);
    ck_assert_double_eq_tol(settled_yaw(s), 0, 0.01);
    send_now(s, NULL, "/ypr", 3, (double[]){-160, 0, 0});
    ck_assert_double_eq_tol(settled_yaw(s), 30, 0.01);
    send_one(s, "/rowband/axis/Yaw", 150);
    ck_assert_double_eq_tol(settled_yaw(s), -20, 0.01);

    send_now(s, NULL, "/ypr", 3, (double[]){150, -25, 0});
    send_one(s, "/rowband/recentre", 1);
    studio_settle(s);
    ck_assert_double_eq_tol(axis_value(s, "yaw"), 0, 0.01);
    ck_assert_double_eq_tol(axis_value(s, "pitch"), 25, 0.01);
    studio_close(s);
}

/* Other axes */

/* What is heard is 0.05 (1 + x + 2 y), and the motion leaves x at 1. */
static studio *open_plane(void)
{
    save_text("p.yaml",
              "mask: {matrix: [[0.1, 0.3, 0.3, 0.5]], at: [[0, 0], [2, 0], [0, 1], [2, 1]]}\n"
              "motion: {x: {control: 1}}\n");
    return studio_open("p.yaml", constant_signal, NULL);
}

static void assert_at(studio *s, double x, double y)
{
    studio_settle(s);
    ck_assert_double_eq_tol(studio_last_sample(s), 0.05 * (1 + x + 2 * y), 1e-5);
}

START_TEST(axes_are_taken_over_and_given_back_by_osc)
{
    studio *s = open_plane();
    assert_at(s, 1, 0);
    send_one(s, "/rowband/axis/y", 0.25);
    assert_at(s, 1, 0.25);
    send_now(s, NULL, "/xyz", 3, (double[]){0.5, 7, 3});
    assert_at(s, 0.5, 1);
    rb_press_key(s->player, 'c');
    assert_at(s, 0.5, 1);
    send_one(s, "/rowband/axis/x", NAN);
    assert_at(s, 1, 1);
    ck_assert_double_lt(studio_largest_step(s, STUDIO_BLOCK), 0.001);
    studio_close(s);
}

START_TEST(the_keys_move_the_chosen_axis)
{
    studio *s = open_plane();
    rb_press_key(s->player, 'x');
    rb_press_key(s->player, KEY_LEFT);
    assert_at(s, 0.96, 0);
    rb_press_key(s->player, 'x');
    rb_press_key(s->player, KEY_RIGHT);
    rb_press_key(s->player, KEY_RIGHT);
    assert_at(s, 0.96, 0.04);
    rb_press_key(s->player, 'm');
    assert_at(s, 0.96, 0);
    studio_close(s);
}

/* The position is x here, and whichever name took it, either gives it back. */
START_TEST(the_position_and_its_axis_are_one_thing)
{
    static const char *const addresses[] = {"/rowband/position", "/rowband/axis/x"};
    studio *s = open_plane();
    send_one(s, addresses[_i % 2], 0);
    assert_at(s, 0, 0);
    send_one(s, addresses[_i / 2], NAN);
    assert_at(s, 1, 0);
    ck_assert(isnan(rb_player_state_of(s->player)->position));
    ck_assert(isnan(rb_player_held_axis(s->player, "x")));
    studio_close(s);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, each_program_means_the_same_head, 0, RB_COUNT(poses));
    tcase_add_loop_test(tests, a_stream_is_followed_smoothly_and_less_than_a_period_late, 0,
                        RB_COUNT(streams));
    tcase_add_loop_test(tests, a_jump_in_a_stream_neither_clicks_nor_overshoots, 0, 3);
    tcase_add_test(tests, a_stream_that_stops_rests_at_its_last_value_and_may_go_on);
    tcase_add_test(tests, dropouts_leave_no_jump_and_no_lag);
    tcase_add_test(tests, a_reload_does_not_disturb_a_turning_head);
    tcase_add_loop_test(tests, recentring_makes_the_present_heading_straight_ahead, 0, 2);
    tcase_add_test(tests, axes_are_taken_over_and_given_back_by_osc);
    tcase_add_test(tests, the_keys_move_the_chosen_axis);
    tcase_add_loop_test(tests, the_position_and_its_axis_are_one_thing, 0, 4);
}
