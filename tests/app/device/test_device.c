#include "device/definition.h"
#include "support/command.h"
#include "support/live_rig.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>

#define UNIT "mask: {matrix: [[1]]}\n"
#define CONSTANT_INPUT "sox -r 48000 -n -e float in.wav synth 40 square 0.01 vol 0.5"
#define BLOCK 256

START_TEST(what_is_heard_is_the_definition)
{
    save_sweep_and_noise(1.5);
    command_result result =
        run_ok(RIG "rowband live p.yaml --form %s --record r.wav --json", _i ? "comb" : "conv");
    ck_assert_double_eq(json_number(result.out, "latency_frames"), 0);
    ck_assert_double_gt(json_number(result.out, "peak_load"), 0);
    ck_assert_double_ge(json_number(result.out, "dropouts"), 0);
    ck_assert_msg(count_lines(result.err) == 1, "%s", result.err);

    assert_contains(result.out, "\"backend\":\"portaudio\"");
    ck_assert_double_eq(json_number(result.out, "frames"), (double)frames_in("r.wav"));
    ck_assert_double_le(heard_error_db(_i), -90);

    sound_file heard = load_sound("heard.wav");
    ck_assert_uint_eq(first_sound(&heard), 0);
    /* The rig lines its recording up by taking off the server's own block. */
    ck_assert_double_eq(json_number(result.out, "round_trip_frames"), BLOCK);
    free(heard.samples);
}

/* Each stops the run in its own way, once the recording is past a second. */
static command_result interrupt(const char *action)
{
    save_text("p.yaml", UNIT);
    run_ok(CONSTANT_INPUT);
    pid_t rig = start_command("exec " RIG "bash -c 'echo $$ >program; echo $LIVE_RIG_SERVER_PID "
                              ">server; exec rowband live p.yaml --record r.wav'");
    await(frames_in("r.wav") > 3 * RIG_RATE / 2);
    run_ok("%s", action);
    return finish_command(rig);
}

START_TEST(a_recording_survives_kill_9)
{
    ck_assert_int_eq(interrupt("kill -KILL $(<program)").status, 137);
    /* SoX goes by the header, where libsndfile would mend a short count. */
    long frames = strtol(run_ok("soxi -s r.wav").out, NULL, 10);
    ck_assert_int_ge(frames, RIG_RATE);
    sound_file heard = load_sound("heard.wav");
    size_t played = heard.frames;
    while (played > 0 && heard.samples[(played - 1) * heard.channels] == 0)
        played--;
    sound_file recorded = load_sound("r.wav");
    ck_assert_int_ge(frames - (long)first_sound(&recorded), (long)played - RIG_RATE);
    ck_assert_float_eq_tol(recorded.samples[2 * frames - 1], 0.5F, 1e-5F);
    free(heard.samples);
    free(recorded.samples);
}

/* The rig gives status 137 to a program that outlives its server by five seconds. */
START_TEST(a_lost_device_is_reported)
{
    static const char *const losses[] = {
        "kill -KILL $(<server)",
        "kill -TERM $(<server)",
        ("kill -STOP $(<server); while kill -0 $(<program) && ((SECONDS < 60)); do sleep 0.1; "
         "done; "
         "kill -KILL $(<server); ((SECONDS < 60))"),
    };
    command_result result = interrupt(losses[_i]);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "error: lost the sound device");
    ck_assert_uint_gt(frames_in("r.wav"), 3 * RIG_RATE / 2);
}

START_TEST(a_full_disk_does_not_stop_the_sound)
{
    save_text("p.yaml", UNIT);
    run_ok(CONSTANT_INPUT " trim 0 1.5");
    command_result result =
        run_command(RIG "bash -c 'ulimit -f 64; exec rowband live p.yaml --record r.wav'");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "the sound plays on");
    assert_contains(result.err, "cannot write");
    sound_file heard = load_sound("heard.wav");
    ck_assert_uint_gt(heard.frames, 3 * RIG_RATE / 2);
    for (size_t i = BLOCK; i < 3 * RIG_RATE / 2; i += 50)
        ck_assert_float_eq_tol(heard.samples[2 * i], 0.5F, 1e-5F);
    free(heard.samples);
}

static bool level_is(float wanted)
{
    sound_file recorded = load_sound("r.wav");
    bool reached =
        recorded.frames && fabsf(recorded.samples[2 * recorded.frames - 1] - wanted) < 1e-4F;
    free(recorded.samples);
    return reached;
}

START_TEST(osc_moves_the_controls)
{
    save_text("p.yaml", "mask: {matrix: [[0.5, 0]]}\nmotion: {control: 0}\n");
    run_ok(CONSTANT_INPUT);
    unsigned port = free_port();
    pid_t rig = start_command("exec " RIG "bash -c 'echo $$ >program; "
                              "exec rowband live p.yaml --record r.wav --osc %u'",
                              port);
    await(frames_in("r.wav") && level_is(0.25F));
    run_ok("oscsend 127.0.0.1 %u /rowband/position f 0.5", port);
    await(level_is(0.125F));
    run_ok("oscsend 127.0.0.1 %u /rowband/bypass i 1", port);
    await(level_is(0.5F));
    save_text("bundle", "00000000.00000001 /rowband/bypass i 0\n"
                        "00000000.00000001 /rowband/mix f 0.5\n"
                        "00000000.00000001 /rowband/gain f -20\n");
    run_ok("oscsendfile 127.0.0.1 %u bundle", port);
    await(level_is(0.03125F));
    run_ok("oscsend 127.0.0.1 %u /rowband/gain f 60", port);
    await(level_is(1));
    run_ok("kill -TERM $(<program)");
    command_result result = finish_command(rig);
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.err, "held at full scale");
}

/* The right ear has a gain of its own for a source ahead, left, behind and right. */
START_TEST(a_tracker_turns_the_head_and_is_recentred)
{
    float taps[] = {0, 0.1F, 0, 0.2F, 0, 0.8F, 0, 0.4F};
    save_sound("head.wav", (sound_file){WAV_FLOAT, RIG_RATE, 8, 1, taps});
    run_ok(CONSTANT_INPUT);
    unsigned port = free_port();
    pid_t rig = start_command("exec " RIG "bash -c 'echo $$ >program; exec rowband live "
                              "head.wav:layout=ssr,align=false --record r.wav --json "
                              "--osc 127.0.0.1:%u --tracker ypr:/head --invert yaw'",
                              port);
    await(frames_in("r.wav") && level_is(0.05F));
    run_ok("oscsend 127.0.0.1 %u /head fff 90 0 0", port);
    await(level_is(0.1F));
    run_ok("oscsend 127.0.0.1 %u /rowband/recentre", port);
    await(level_is(0.05F));
    run_ok("oscsend 127.0.0.1 %u /head fff 0 0 0", port);
    await(level_is(0.2F));
    run_ok("kill -TERM $(<program)");
    assert_contains(finish_command(rig).out,
                    "{\"name\":\"yaw\",\"unit\":\"deg\",\"value\":90,\"held\":true}");
}

START_TEST(devices_are_listed_and_chosen)
{
    run_ok(CONSTANT_INPUT);
    save_text("script", "rowband devices >table && rowband devices --json >json\n"
                        "rowband live sweep --output nonesuch 2>unknown\n"
                        "rowband live sweep --rate 44100 2>rate\n"
                        "rowband live sweep --channels 6 2>channels\n"
                        "rowband audition sweep --output RIG --input 0 --block 100 --seconds 0.3 "
                        "--record r.wav\n");
    run_ok(RIG "bash script");
    ck_assert_uint_eq(frames_in("r.wav"), 14400);
    assert_contains(run_ok("cat table").out, "1*    2*  48000  JACK      live-rig");
    assert_contains(run_ok("cat json").out, "\"inputs\":1,\"outputs\":2");
    const char *errors = run_ok("cat unknown rate channels").out;
    ck_assert_msg(count_lines(errors) == 3, "%s", errors);
    assert_contains(errors, "no output device matches \"nonesuch\"");
    assert_contains(errors, "--rate");
    assert_contains(errors, "plays 2");
}

void add_tests(TCase *tests)
{
    require_rig();
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, what_is_heard_is_the_definition, 0, 2);
    tcase_add_test(tests, a_recording_survives_kill_9);
    tcase_add_loop_test(tests, a_lost_device_is_reported, 0, 3);
    tcase_add_test(tests, a_full_disk_does_not_stop_the_sound);
    tcase_add_test(tests, osc_moves_the_controls);
    tcase_add_test(tests, a_tracker_turns_the_head_and_is_recentred);
    tcase_add_test(tests, devices_are_listed_and_chosen);
}
