#include "device/desktop.h"

#include "device/definition.h"
#include "support/suite.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void save_materials(void)
{
    save_text("unit.yaml", "mask: {matrix: [[1]]}\n");
    save_text("half.yaml", "mask: {matrix: [[0.5]]}\n");
    sound_file sound = silent_sound(WAV_FLOAT, RIG_RATE, 2, RIG_RATE / 5);
    sound.samples[2000] = sound.samples[2001] = 0.5F;
    save_sound("click.wav", sound);
    for (size_t i = 0; i < 2 * sound.frames; i++)
        sound.samples[i] = LEVEL;
    save_sound("steady.wav", sound);
    free(sound.samples);
}

static void start_again_in_rig(desktop_server server)
{
    char self[4096] = "";
    // NOLINTNEXTLINE(cert-env33-c): a fixed line, and no test is running yet
    if (system("'" DESKTOP_RIG "' --check") != 0 || !has_program("sox"))
        skip_all("the desktop's sound servers are not installed");
    char *line[] = {DESKTOP_RIG, server == PULSEAUDIO ? "--pulse" : "env", self, NULL};
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0 &&
        setenv("ROWBAND_TEST_IN_RIG", "1", 1) == 0)
        execv(line[0], line);
    _exit(EXIT_FAILURE);
}

void enter_desktop(TCase *tests, desktop_server server)
{
#ifndef RB_HAVE_PIPEWIRE
    if (server == PIPEWIRE)
        skip_all("the program was built without PipeWire");
#endif
    if (!getenv("ROWBAND_TEST_IN_RIG"))
        start_again_in_rig(server);
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_checked_fixture(tests, save_materials, NULL);
}

bool is_long_run(void)
{
    return getenv("ROWBAND_LONG_TESTS") != NULL;
}

void await_more_sound(void)
{
    size_t frames = frames_in("r.wav");
    await(frames_in("r.wav") > frames + RIG_RATE / 20);
}

pid_t start_playing(const char *words)
{
    remove("r.wav");
    pid_t program = start_command("exec rowband %s --record r.wav --json 2>said", words);
    await_more_sound();
    return program;
}

bool has_said(const char *text)
{
    char *said = load_bytes("said", NULL);
    bool found = strstr(said, text) != NULL;
    free(said);
    return found;
}

const char *stop_playing(pid_t program)
{
    kill(program, SIGINT);
    command_result result = finish_command(program);
    if (result.status != 0)
        ck_abort_msg("status %d: %.3000s", result.status, run_ok("cat said").out);
    return result.out;
}

bool plays(const char *sink, float level)
{
    run_command("timeout 5 parec -d %s.monitor --raw --format=float32le --rate=48000 "
                "--latency-msec=10 | head -c 16384 >raw",
                sink);
    size_t size = 0;
    char *bytes = load_bytes("raw", &size);
    float last = NAN;
    if (size == 16384)
        memcpy(&last, bytes + size - sizeof last, sizeof last);
    free(bytes);
    return fabsf(last - level) < 1e-4F;
}

/* On a slow machine the server may take longer than the program waits. The program is then paused,
 * for it does not count that time. */
void restart_server(pid_t program)
{
    run_ok("kill -USR1 $RIG_PID\n"
           "until grep -q 'is back' said || ((SECONDS > 3)); do sleep 0.05; done\n"
           "grep -q 'is back' said || kill -STOP %d",
           program);
    await(run_command("! kill -0 $RIG_SERVER_PID && [[ $(pactl get-default-source) == mic ]]")
              .status == 0);
    kill(program, SIGCONT);
    await(has_said("is back"));
}

size_t echo_frames(void)
{
    sound_file recorded = load_sound("r.wav");
    size_t click = 0;
    size_t echo = 0;
    for (size_t i = 0; i < recorded.frames; i++) {
        if (fabsf(recorded.samples[2 * i] - 0.25F) < 0.01F)
            click = echo = i;
        if (fabsf(recorded.samples[2 * i] - 0.125F) < 0.01F)
            echo = i;
    }
    free(recorded.samples);
    return echo > click ? echo - click : 0;
}

void assert_recording_is_intact(const char *json)
{
    sound_file recorded = load_sound("r.wav");
    ck_assert_double_eq((double)recorded.frames, json_number(json, "frames"));
    size_t full = 0;
    size_t falls = 0;
    for (size_t i = 1; i < recorded.frames; i++) {
        float step = recorded.samples[2 * i] - recorded.samples[2 * i - 2];
        if (step > 1e-3F)
            ck_abort_msg("frame %zu does not fade in", i);
        falls += step < -1e-3F;
        full += fabsf(recorded.samples[2 * i] - LEVEL) < 1e-5F;
    }
    ck_assert_uint_gt(full, RIG_RATE / 20);
    ck_assert_double_le((double)falls, json_number(json, "dropouts"));
    free(recorded.samples);
}
