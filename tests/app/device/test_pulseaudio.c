/* PortAudio, through ALSA's plug-in for PulseAudio. */
#include "device/definition.h"
#include "device/desktop.h"
#include "support/suite.h"

#include <signal.h>

static void start_and_stop(void)
{
    command_result result = run_ok("rowband live half.yaml --seconds 0.05 --json");
    assert_contains(result.out, "\"backend\":\"portaudio\"");
    ck_assert_double_eq(json_number(result.out, "frames"), 0.05 * json_number(result.out, "rate"));
#ifdef RB_HAVE_PULSE
    ck_assert_double_eq(json_number(result.out, "rate"), RIG_RATE);
#endif
    ck_assert_msg(count_lines(result.err) == 1, "%s", result.err);
}

START_TEST(it_starts_at_the_servers_rate_with_no_raw_message)
{
    start_and_stop();
    assert_contains(run_command("rowband live unit.yaml --virtual-mic").err, "needs PipeWire");
}

START_TEST(fifty_starts_succeed_with_every_core_busy)
{
    pid_t busy = start_command("trap 'kill $(jobs -p)' EXIT\n"
                               "for _ in $(seq $(nproc)); do yes >/dev/null & done; wait");
    for (int start = 0; start < 50; start++)
        start_and_stop();
    kill(busy, SIGTERM);
    finish_command(busy);
}

/* The input that a stopped program missed waits in the server, and must not make all that follows
 * late. Playing into the microphone is a loopback cable. */
START_TEST(a_long_dropout_leaves_no_delay_behind)
{
    run_ok("pactl set-default-sink mic-feed");
    pid_t program = start_playing("live half.yaml --rate 48000");
    run_ok("kill -STOP %d; sleep 0.8; kill -CONT %d", program, program);
    size_t trip = 0;
    for (int try = 0; try < TRIES && (trip == 0 || trip > RIG_RATE / 3); try++) {
        run_ok("paplay --latency-msec=50 -d mic-feed click.wav");
        await_more_sound();
        trip = echo_frames();
    }
    stop_playing(program);
    run_ok("pactl set-default-sink speakers");
    ck_assert(trip > 0);
    ck_assert_uint_le(trip, RIG_RATE / 3);
}

START_TEST(a_restarted_server_is_rejoined)
{
    pid_t program = start_playing("audition unit.yaml steady.wav --input default --rate 48000");
    restart_server(program);
    await(plays("speakers", LEVEL));
    assert_recording_is_intact(stop_playing(program));
    ck_assert_str_eq(run_command("grep -v '^rowband: ' said").out, "");
}

void add_tests(TCase *tests)
{
    enter_desktop(tests, PULSEAUDIO);
    if (is_long_run()) {
        tcase_add_test(tests, fifty_starts_succeed_with_every_core_busy);
        return;
    }
    tcase_add_test(tests, it_starts_at_the_servers_rate_with_no_raw_message);
    tcase_add_test(tests, a_long_dropout_leaves_no_delay_behind);
    tcase_add_test(tests, a_restarted_server_is_rejoined);
}
