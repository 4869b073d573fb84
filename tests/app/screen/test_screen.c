#include "support/command.h"
#include "support/live_rig.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>

#define TMUX "tmux -u -f /dev/null -S socket "
#define PRESET "about: A \"test\" %s mask\nmask: {matrix: mask.csv}\n"

/* The input is a constant 0.5, and the mask one tap whose gain repeats every PERIOD samples. What
 * is heard is then the bands themselves: F0 + F1 cos + F2 cos 2. */
#define PERIOD 2048
#define F0 0.25
#define F1 0.1
#define F2 0.05

/* The signal's own steps reach 0.0006; a change of 0.03 or more made at once is far above this. */
#define CLICK 0.003

static void start_screen(void)
{
    FILE *file = fopen("mask.csv", "w");
    for (size_t i = 0; i < PERIOD; i++) {
        double angle = 2 * RB_PI * (double)i / PERIOD;
        fprintf(file, "%.9f%c", 2 * (F0 + F1 * cos(angle) + F2 * cos(2 * angle)),
                i + 1 < PERIOD ? ',' : '\n');
    }
    fclose(file);
    save_text("p.yaml", PRESET);
    /* The pane outlives the program, so that the terminal can be looked at afterwards. */
    save_text("inner", "echo $$ >program; exec rowband live p.yaml --record r.wav --block 1024\n");
    save_text("pane", "echo before; stty -g >modes\n"
                      "LC_ALL=C.UTF-8 LIVE_RIG_BLOCK=1024 " RIG "bash inner; echo status $?\n"
                      "stty -g | cmp - modes && echo restored; read -r -t 60\n");
    run_ok("sox -r 48000 -n -e float in.wav synth 200 square 0.001 vol 0.5");
    run_ok(TMUX "new-session -d -x 80 -y 24 'ulimit -c 0; bash pane'");
}

static void stop_screen(void)
{
    run_command(TMUX "kill-server");
}

static bool shows(const char *text)
{
    return strstr(run_ok(TMUX "capture-pane -p").out, text) != NULL;
}

/* The mean, and the amplitudes at one and two cycles a period, at the end of the recording. */
static bool hears(double f0, double f1, double f2)
{
    sound_file recorded = load_sound("r.wav");
    const double wanted[] = {f0, f1, f2};
    bool same = recorded.frames >= PERIOD;
    for (size_t k = 0; same && k < RB_COUNT(wanted); k++) {
        double real = 0;
        double imaginary = 0;
        for (size_t i = 0; i < PERIOD; i++) {
            double sample = recorded.samples[2 * (recorded.frames - PERIOD + i)];
            real += sample * cos(2 * RB_PI * (double)(k * i) / PERIOD);
            imaginary += sample * sin(2 * RB_PI * (double)(k * i) / PERIOD);
        }
        same = fabs((k ? 2 : 1) * hypot(real, imaginary) / PERIOD - wanted[k]) < 1e-3;
    }
    free(recorded.samples);
    return same;
}

static void press(const char *keys, const char *text)
{
    run_ok(TMUX "send-keys %s", keys);
    for (int tries = 0; !shows(text); tries++)
        pause_or_fail(tries, text, __LINE__);
}

static void press_band_keys(void)
{
    press("1", "bands 0-1");
    await(hears(F0, F1, 0));
    press("[", "bands 0-0");
    await(hears(F0, 0, 0));
    press("r", "bands above 0");
    await(hears(0, F1, F2));
    press("] s", "bands solo 1");
    await(hears(0, F1, 0));
    press("b", "BYPASS");
    await(hears(0.5, 0, 0));
    press("b 2", "bands solo 2");
    await(hears(0, 0, F2));
    press("a", "bands all");
    await(hears(F0, F1, F2));
    press("c", "form comb");
}

static void press_control_keys(void)
{
    double gain = rb_from_db(-2);
    press("Down Down - Up", "gain -2.0 dB");
    await(hears(gain * F0, gain * F1, gain * F2));
    press("+ + , , , .", "mix 80%");
    await(hears(0.8 * F0 + 0.1, 0.8 * F1, 0.8 * F2));
    press(". . Space", "held");
    press("-N 50 Left", "0.00  held");
    await(hears(F0 + F1 + F2, 0, 0));
    press("-N 25 Right", "0.50  held");
    await(hears(F0 - F1 + F2, 0, 0));
    press("m", "bands all");
    await(hears(F0, F1, F2));
    press("b", "BYPASS");
    await(hears(0.5, 0, 0));
    press("b ?", "this help");
    press("?", "20k");
}

static void save_presets(void)
{
    save_text("p.yaml", PRESET "gian: -6\n");
    await(shows("p.yaml:3") && shows("The last good mask plays on."));
    size_t frames = frames_in("r.wav");
    await(frames_in("r.wav") > frames + PERIOD);
    ck_assert(hears(F0, F1, F2));

    save_text("new", PRESET "gain: -6.0206\n");
    run_ok("mv new p.yaml");
    await(hears(F0 / 2, F1 / 2, F2 / 2));
    ck_assert(!shows("plays on"));

    press("n", "loaded auto-wah");
    await(!hears(F0 / 2, F1 / 2, F2 / 2));
    press("p", "loaded p.yaml");
    await(hears(F0 / 2, F1 / 2, F2 / 2));
}

/* From where the input has begun to `end`. */
static void assert_no_click(size_t end)
{
    sound_file recorded = load_sound("r.wav");
    size_t i = 0;
    while (i < end && fabsf(recorded.samples[2 * i]) < 0.01F)
        i++;
    ck_assert_uint_lt(i + RIG_RATE, end);
    for (i++; i < end; i++) {
        double step = fabs((double)recorded.samples[2 * i] - recorded.samples[2 * i - 2]);
        if (step > CLICK)
            ck_abort_msg("a step of %g at %.3f s", step, (double)i / RIG_RATE);
    }
    free(recorded.samples);
}

START_TEST(every_key_and_save_is_heard_and_none_clicks)
{
    await(shows("A \"test\" %s mask") && frames_in("r.wav") && hears(F0, F1, F2));
    press_band_keys();
    press_control_keys();
    save_presets();
    size_t smooth_frames = frames_in("r.wav");
    press("Tab", "source noise");
    await(!hears(F0 / 2, F1 / 2, F2 / 2));
    press("q", "restored");
    ck_assert(shows("before") && shows("status 0") && !shows("position"));
    assert_no_click(smooth_frames);
}

START_TEST(axes_are_listed_chosen_and_moved)
{
    await(shows("Tab source"));
    save_text("p.yaml",
              "mask: {matrix: [[0.1, 0.3, 0.3, 0.5]], at: [[0, 0], [2, 0], [0, 1], [2, 1]]}\n"
              "tempo: 128\nmotion: {x: {lfo: sine, beats: 4}, y: 0.5}\n");
    await(shows("y 0.50") && shows("tempo 128"));
    press("x", "arrows x, gain");
    press("-N 60 Right", "2.00  held");
    press("x Left", "x 2.00  y 0.48");
    await(hears(0.05 * (1 + 2 + 2 * 0.48), 0, 0));
    press("m", "0.50 motion");
    press("z", "no head to recentre");
}

START_TEST(the_screen_follows_a_resize_and_is_given_back)
{
    static const struct {
        const char *action, *status;
    } endings[] = {
        {"kill -INT $(<program)", "status 0"},
        {"kill -TERM $(<program)", "status 0"},
        {"kill -ABRT $(<program)", "status 134"},
    };
    await(shows("Tab source"));
    run_ok(TMUX "resize-window -x 50 -y 8");
    await(shows("The screen needs"));
    run_ok(TMUX "resize-window -x 60 -y 16");
    press("?", "this help; quit");
    run_ok(TMUX "resize-window -x 120 -y 40");
    await(strstr(run_ok(TMUX "capture-pane -p -S 39").out, "q quit"));
    run_ok("%s", endings[_i].action);
    await(shows("restored"));
    ck_assert(shows(endings[_i].status) && !shows("q quit"));
    assert_contains(run_ok(TMUX "display -p '#{cursor_flag} #{alternate_on}'").out, "1 0");
}

void add_tests(TCase *tests)
{
    require_rig();
    if (!has_program("tmux"))
        skip_all("tmux is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_checked_fixture(tests, start_screen, stop_screen);
    tcase_add_test(tests, every_key_and_save_is_heard_and_none_clicks);
    tcase_add_test(tests, axes_are_listed_chosen_and_moved);
    tcase_add_loop_test(tests, the_screen_follows_a_resize_and_is_given_back, 0, 3);
}
