/* What is heard on PipeWire, and where. */
#include "device/definition.h"
#include "device/desktop.h"
#include "support/heap_calls.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "device/stream.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define TMUX "tmux -f /dev/null -S socket "

static off_t size_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

/* Plays a file into one node, while pw-record writes another's sound to heard.wav. The
 * player is paplay, for pw-play 0.3.65 stutters at short blocks. */
static void play_and_listen(const char *file, const char *into, const char *from, bool is_sink)
{
    remove("heard.wav");
    pid_t listener = start_command("exec pw-record --target %s -P '{stream.capture.sink=%s}' "
                                   "--format f32 --rate 48000 heard.wav",
                                   from, is_sink ? "true" : "false");
    await(size_of("heard.wav") > 4096);
    run_ok("paplay -d %s %s", into, file);
    off_t size = size_of("heard.wav");
    await(size_of("heard.wav") > size + 32768);
    kill(listener, SIGINT);
    finish_command(listener);
}

static bool has_node(const char *name)
{
    return strstr(run_ok("pw-cli ls Node").out, name) != NULL;
}

START_TEST(what_is_heard_is_the_definition)
{
    save_sweep_and_noise(0.25);
    run_ok("sox in.wav stereo.wav remix 1 1 pad 0 0.05");
    double error = 0;
    for (int try = 0; try < TRIES && error > -90; try++) {
        pid_t program = start_playing(_i ? "live p.yaml --virtual-mic" : "live p.yaml");
        ck_assert(has_node("node.name = \"rowband\""));
        play_and_listen("stereo.wav", "mic-feed", _i ? "rowband-mic" : "speakers", !_i);
        assert_contains(stop_playing(program), "\"backend\":\"pipewire\"");
        error = heard_error_db(false);
    }
    ck_assert_double_le(error, -90);
}

/* Playing into the microphone is a loopback cable. The preset's own delay is part of the trip. */
START_TEST(the_round_trip_is_short_and_is_what_is_reported)
{
    save_text("p.yaml", "mask: {matrix: [[0], [0], [0], [0.5]], origin: 3}\n");
    size_t measured = 0;
    double reported = NAN;
    for (int try = 0; try < TRIES && (double)measured != reported; try++) {
        pid_t program = start_playing("live p.yaml --output mic-feed");
        run_ok("paplay -d mic-feed click.wav");
        await_more_sound();
        reported = json_number(stop_playing(program), "round_trip_frames");
        measured = echo_frames();
    }
    ck_assert_double_eq((double)measured, reported);
    ck_assert_double_le(reported, 0.011 * RIG_RATE);
}

/* One dropout empties the loop. A room's noise, too faint to clip by itself, starts it again. */
START_TEST(feedback_is_reported_while_it_lasts)
{
    save_text("p.yaml", "mask: {matrix: [[8]]}\n");
    save_text("faint.yaml", "mask: {matrix: [[0.01]]}\n");
    pid_t program = start_playing("live p.yaml --output mic-feed");
    pid_t room = start_command("exec rowband audition faint.yaml steady.wav --output mic-feed");
    await(has_said("if it is feedback"));
    stop_playing(room);
    stop_playing(program);
}

static bool shows(const char *text)
{
    return strstr(run_ok(TMUX "capture-pane -p").out, text) != NULL;
}

START_TEST(the_screen_tells_the_round_trip_and_how_to_get_real_time)
{
    const char *no_privilege = geteuid() == 0 ? "setpriv --bounding-set -sys_nice" : "";
    run_ok(TMUX "new-session -d -x 100 -y 40 "
                "'prlimit --rtprio=0 %s rowband live unit.yaml --seconds 60'",
           no_privilege);
    await(shows("round trip 5.3 ms") && shows("pipewire 48 kHz / 256  not real-time"));
    run_ok(TMUX "send-keys ?");
    await(shows("For real time, install rtkit"));
    run_ok(TMUX "send-keys q");
    await(!has_node("rowband"));
}

START_TEST(devices_are_listed_by_name_and_chosen)
{
    const char *list = run_ok("rowband devices --json").out;
    assert_contains(list, "\"name\":\"mic\"");
    assert_contains(list, "\"name\":\"speakers\",\"description\":\"speakers\",\"system\":"
                          "\"PipeWire\",\"inputs\":0,\"outputs\":2,\"rate\":48000,"
                          "\"default_input\":false,\"default_output\":true");
    pid_t program = start_playing("audition unit.yaml steady.wav --output headphones");
    await(plays("headphones", LEVEL));
    ck_assert(plays("speakers", 0));
    stop_playing(program);

    /* It fades in, and is at its level within 50 ms. */
    sound_file recorded = load_sound("r.wav");
    ck_assert_float_lt(recorded.samples[0], 1e-3F);
    for (size_t i = 1; i < RIG_RATE / 20; i++)
        ck_assert_float_lt(recorded.samples[2 * i] - recorded.samples[2 * i - 2], 1e-3F);
    ck_assert_float_eq_tol(recorded.samples[2 * RIG_RATE / 20], LEVEL, 1e-5F);
    free(recorded.samples);

    /* PortAudio's devices have the first numbers, and PipeWire's the last. */
    static const char *const choices[][2] = {
        {"--output 0", "portaudio"},
        {"--output pulse", "portaudio"},
        {"--output $(rowband devices | awk '/headphones/ { print $1 }')", "pipewire"},
        {"--rate 44100", "\"rate\":44100"},
    };
    for (size_t i = 0; i < RB_COUNT(choices); i++)
        assert_contains(
            run_ok("rowband audition unit.yaml steady.wav --seconds 0.05 --json %s", choices[i][0])
                .out,
            choices[i][1]);
}

START_TEST(a_side_chain_comes_from_another_device)
{
    save_text("p.yaml", "mask: {matrix: [[0, 1]]}\n"
                        "motion: {follow: {input: side, floor: -40, ceiling: -20}}\n");
    assert_contains(run_command("rowband live p.yaml").err, "--side DEV");
    pid_t voice = start_command("exec rowband audition unit.yaml steady.wav --output mic-feed");
    pid_t program = start_playing("live p.yaml --side headphones.monitor");
    await(plays("mic-feed", LEVEL));
    ck_assert(plays("speakers", 0));
    pid_t key = start_command("exec rowband audition unit.yaml steady.wav --output headphones");
    await(plays("speakers", LEVEL));
    stop_playing(key);
    stop_playing(program);
    stop_playing(voice);
}

START_TEST(virtual_devices_go_away_on_every_way_out)
{
    static const int signals[] = {SIGINT, SIGKILL};
    save_text("bad.yaml", "mask: {matrix: absent.csv}\n");
    pid_t watcher = start_command("exec stdbuf -oL pw-mon >events");
    await(size_of("events") > 0);
    ck_assert_int_eq(run_command("rowband live bad.yaml --virtual-mic never").status, 1);
    for (size_t i = 0; i < RB_COUNT(signals); i++) {
        pid_t program = start_playing("live unit.yaml --virtual-speakers --virtual-mic 'my voice'");
        ck_assert(has_node("rowband-speakers") && has_node("my voice"));
        assert_contains(run_command("rowband live unit.yaml --virtual-speakers").err, "already");
        kill(program, signals[i]);
        finish_command(program);
        await(!has_node("rowband") && !has_node("my voice"));
    }
    await(run_command("grep -q 'my voice' events").status == 0);
    ck_assert_int_ne(run_command("grep -q never events").status, 0);
    kill(watcher, SIGTERM);
    finish_command(watcher);
}

START_TEST(virtual_devices_come_back_with_a_restarted_server)
{
    pid_t program = start_playing("live half.yaml --virtual-speakers");
    restart_server(program);
    pid_t voice =
        start_command("exec rowband audition unit.yaml steady.wav --output rowband-speakers");
    await(plays("speakers", LEVEL / 2));
    stop_playing(voice);
    stop_playing(program);
}

static bool is_heard_whole(const char *path)
{
    sound_file wanted = load_sound(path);
    sound_file heard = load_sound("heard.wav");
    size_t late = first_sound(&heard) - first_sound(&wanted);
    bool same = late < heard.frames && heard.frames - late >= wanted.frames;
    for (size_t i = 0; same && i < 2 * wanted.frames; i++)
        same = fabsf(heard.samples[2 * late + i] - wanted.samples[i]) < 1e-5F;
    free(wanted.samples);
    free(heard.samples);
    return same;
}

/* Each channel has a response of its own, so any two that changed places would show. */
START_TEST(five_one_in_the_virtual_speakers_comes_out_as_its_render)
{
    run_ok("sox -R -r 48000 -n -c 6 -e float ir.wav synth 64s whitenoise whitenoise whitenoise "
           "whitenoise whitenoise whitenoise vol 0.05 && "
           "sox -R -r 48000 -n -c 6 -e float six.wav synth 0.2 square 100 square 310 square 520 "
           "square 730 square 940 square 1150 vol 0.1 pad 0 0.05");
    save_text("p.yaml", "mask:\n  impulses: [ir.wav]\n  routes: [[1, 1, 1], [2, 2, 2], [3, 3, 1], "
                        "[4, 4, 2], [5, 5, 1], [6, 6, 2]]\n");
    run_ok("rowband render p.yaml six.wav rendered.wav");
    pid_t program = start_playing("live p.yaml --virtual-speakers");
    /* As the default, it must not become its own output. */
    run_ok("pactl set-default-sink rowband-speakers");
    bool same = false;
    for (int try = 0; try < TRIES && !same; try++) {
        play_and_listen("--channel-map front-left,front-right,front-center,lfe,rear-left,"
                        "rear-right six.wav",
                        "rowband-speakers", "speakers", true);
        same = is_heard_whole("rendered.wav");
    }
    run_ok("pactl set-default-sink speakers");
    stop_playing(program);
    ck_assert(same);
}

typedef struct counts {
    size_t calls_before;
    _Atomic size_t callbacks, allocations;
} counts;

/* All that the thread does between two calls is counted, the back end's work too. */
static void count_allocations(void *context, const float *in, const float *side, float *out,
                              size_t frames)
{
    (void)in, (void)side;
    counts *seen = context;
    memset(out, 0, 2 * frames * sizeof *out);
    if (seen->callbacks++ > 20)
        seen->allocations += heap_calls - seen->calls_before;
    seen->calls_before = heap_calls;
}

START_TEST(the_audio_thread_allocates_nothing)
{
    counts seen = {0};
    rb_sound_system system;
    rowband_error error;
    rb_stream_request request = {
        .rate = RIG_RATE, .block = 256, .process = count_allocations, .context = &seen};
    ck_assert(rb_sound_system_open(&system, RB_BACKEND_PIPEWIRE, (const char *[RB_END_COUNT]){NULL},
                                   &error));
    for (int end = 0; end < RB_END_COUNT; end++) {
        request.ends[end].channels = 2;
        ck_assert(rb_device_choose(&system.devices, "", NULL, rb_direction_of(end), NULL,
                                   &request.ends[end].device, &error));
    }
    rb_stream *stream = rb_stream_open(&system, &request, &error);
    ck_assert_msg(stream, "%s", error.message);
    rb_stream_play(stream);
    await(rb_stream_attend(stream) == RB_STREAM_PLAYING && seen.callbacks > 80);
    ck_assert_uint_eq(seen.allocations, 0);
    if (!rb_stream_close(stream))
        _exit(0);
}

START_TEST(a_minute_has_no_dropout)
{
    const char *json = run_ok("rowband live wah --seconds 60 --json").out;
    printf("%s", json);
    fflush(stdout);
    ck_assert_double_eq(json_number(json, "dropouts"), 0);
}

void add_tests(TCase *tests)
{
    enter_desktop(tests, PIPEWIRE);
    if (is_long_run()) {
        tcase_add_test(tests, a_minute_has_no_dropout);
        return;
    }
    tcase_add_loop_test(tests, what_is_heard_is_the_definition, 0, 2);
    tcase_add_test(tests, the_round_trip_is_short_and_is_what_is_reported);
    tcase_add_test(tests, feedback_is_reported_while_it_lasts);
    if (has_program("tmux"))
        tcase_add_test(tests, the_screen_tells_the_round_trip_and_how_to_get_real_time);
    tcase_add_test(tests, devices_are_listed_by_name_and_chosen);
    tcase_add_test(tests, a_side_chain_comes_from_another_device);
    tcase_add_test(tests, virtual_devices_go_away_on_every_way_out);
    tcase_add_test(tests, five_one_in_the_virtual_speakers_comes_out_as_its_render);
    if (HEAP_CALLS_COUNTED)
        tcase_add_test(tests, the_audio_thread_allocates_nothing);
    tcase_add_test(tests, virtual_devices_come_back_with_a_restarted_server);
}
