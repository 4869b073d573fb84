/* What may change while the program plays on PipeWire. */
#include "device/definition.h"
#include "device/desktop.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define ADD_SINK                                                                                   \
    "pactl load-module module-null-sink sink_name=usb >module && "                                 \
    "until pw-link -i | grep usb:playback_FR; do sleep 0.05; done"

START_TEST(the_sound_follows_the_default_and_any_block)
{
    pid_t program = start_playing("audition unit.yaml steady.wav");
    run_ok("pactl set-default-sink headphones");
    await(plays("headphones", LEVEL));
    await(plays("speakers", 0));
    run_ok("pactl set-default-sink speakers");
    static const int blocks[] = {128, 2048, 1024};
    for (size_t i = 0; i < RB_COUNT(blocks); i++) {
        run_ok("pw-metadata -n settings 0 clock.force-quantum %d", blocks[i]);
        await_more_sound();
        await(plays("speakers", LEVEL));
    }
    double reported = json_number(stop_playing(program), "round_trip_frames");
    run_ok("pw-metadata -n settings 0 clock.force-quantum 0");
    ck_assert_double_eq(reported, 1024);
    ck_assert(has_said("the output is now headphones"));
}

START_TEST(a_device_that_comes_back_is_rejoined_and_one_that_does_not_ends_it)
{
    run_ok(ADD_SINK);
    pid_t program = start_playing("audition unit.yaml steady.wav --output usb");
    run_ok("pactl unload-module $(<module)");
    await(has_said("is not there"));
    run_ok(ADD_SINK);
    await(has_said("is back") && plays("usb", LEVEL));
    run_ok("pactl unload-module $(<module)");
    command_result result = finish_command(program);
    ck_assert_int_eq(result.status, 1);
    ck_assert(has_said("error: lost the sound device"));
    assert_contains(result.out, "\"device\":2");
    assert_recording_is_intact(result.out);
}

START_TEST(a_restarted_server_is_rejoined)
{
    pid_t program = start_playing("audition unit.yaml steady.wav");
    restart_server(program);
    await(plays("speakers", LEVEL));
    assert_recording_is_intact(stop_playing(program));
}

/* The far parts of a long mask begin to cost only after a while. */
START_TEST(a_heavy_save_or_a_pipe_leaves_the_old_mask_playing)
{
    run_ok("cp unit.yaml p.yaml && sox -R -r 48000 -n long.wav synth 40 whitenoise vol 0.001");
    save_text("heavy.yaml", "mask: {impulses: [long.wav]}\n");
    command_result refused = run_command("rowband live heavy.yaml --engine direct --seconds 0.1");
    ck_assert_int_eq(refused.status, 1);
    assert_contains(refused.err, "cannot keep up");

    pid_t program = start_playing("audition p.yaml steady.wav --engine direct");
    run_ok("cp heavy.yaml p.yaml");
    await(has_said("p.yaml cannot keep up"));
    run_ok("rm p.yaml && mkfifo p.yaml");
    await(has_said("is now a pipe"));
    await(plays("speakers", LEVEL));
    run_ok("cp half.yaml new && mv new p.yaml");
    await(plays("speakers", LEVEL / 2));
    stop_playing(program);
}

/* Whoever opens a file that we hold a lease on must wait, as if for a very slow disk. */
START_TEST(a_slow_load_is_overtaken_and_not_waited_for)
{
    run_ok("cp unit.yaml p.yaml && echo 0.1 >slow.csv");
    pid_t program = start_playing("audition p.yaml steady.wav");
    signal(SIGIO, SIG_IGN);
    int slow = open("slow.csv", O_RDONLY | O_CLOEXEC);
    ck_assert_int_eq(fcntl(slow, F_SETLEASE, F_WRLCK), 0);
    save_text("p.yaml", "mask: {matrix: slow.csv}\n");
    await(fcntl(slow, F_GETLEASE) == F_RDLCK); /* which is what it is being asked to become */
    await(plays("speakers", LEVEL));
    run_ok("cp half.yaml p.yaml");
    await(plays("speakers", LEVEL / 2));
    const char *json = stop_playing(program);
    ck_assert_double_eq((double)frames_in("r.wav"), json_number(json, "frames"));
    /* Had the program waited, the kernel would have taken the lease away. */
    ck_assert_int_eq(run_command("grep -q 'BREAKING.* %d ' /proc/locks", getpid()).status, 0);
    close(slow);
}

/* In a rig of its own, as a user who has neither real-time priority nor locked memory. */
START_TEST(a_user_who_is_not_root_plays_and_is_told_the_truth)
{
    const char *user =
        geteuid() == 0 ? "setpriv --reuid=nobody --regid=nogroup --clear-groups" : "";
    const char *json =
        run_ok("cp '" TEST_PROGRAM "' '" DESKTOP_RIG "' . && chmod a+rx .. && chmod -R a+rwX . && "
               "HOME=$PWD TMPDIR=$PWD prlimit --rtprio=0 --memlock=65536 %s ./desktop-rig "
               "./rowband live unit.yaml --virtual-mic --seconds 0.3 --json",
               user)
            .out;
    ck_assert_double_eq(json_number(json, "frames"), 0.3 * RIG_RATE);
    assert_contains(json, "\"realtime\":false");
#ifndef ROWBAND_SANITIZED /* where locking only pretends */
    assert_contains(json, "\"memory_locked\":false");
#endif
}

void add_tests(TCase *tests)
{
    enter_desktop(tests, PIPEWIRE);
    tcase_add_test(tests, the_sound_follows_the_default_and_any_block);
    tcase_add_test(tests, a_device_that_comes_back_is_rejoined_and_one_that_does_not_ends_it);
    tcase_add_test(tests, a_restarted_server_is_rejoined);
    tcase_add_test(tests, a_heavy_save_or_a_pipe_leaves_the_old_mask_playing);
    tcase_add_test(tests, a_slow_load_is_overtaken_and_not_waited_for);
    tcase_add_test(tests, a_user_who_is_not_root_plays_and_is_told_the_truth);
}
