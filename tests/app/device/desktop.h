/* Running the program on a desktop's sound server. The test starts itself again inside the rig.
 *
 * These servers keep real time, so a busy machine may cost any one run a block. A check of exact
 * samples therefore gets several tries, and must pass one of them in full. */
#ifndef TEST_DEVICE_DESKTOP_H
#define TEST_DEVICE_DESKTOP_H

#include "support/command.h"
#include "support/live_rig.h"

#define DESKTOP_RIG TEST_SOURCE_DIR "/tests/rigs/desktop-rig"
#define TRIES 20
#define LEVEL 0.25F

typedef enum desktop_server {
    PIPEWIRE,
    PULSEAUDIO
} desktop_server;

/* Called from add_tests. Each test then has a folder with unit.yaml and half.yaml, which are gains,
 * steady.wav, which stays at LEVEL, and click.wav. */
void enter_desktop(TCase *tests, desktop_server server);

/* Whether ROWBAND_LONG_TESTS asks for what takes minutes, in place of the rest. */
bool is_long_run(void);

/* Returns once `rowband WORDS` is playing. It records to r.wav, and what it says goes to `said`. */
pid_t start_playing(const char *words);
void await_more_sound(void);
bool has_said(const char *text);

/* Returns its JSON. */
const char *stop_playing(pid_t program);

/* Whether a sink is playing a steady level now. */
bool plays(const char *sink, float level);

/* Restarts the server under a program, and waits until it says that it is back. Once in a rig. */
void restart_server(pid_t program);

/* For half.yaml in a loop: the frames from the last click in r.wav to its first echo, or 0. */
size_t echo_frames(void);

/* For steady.wav: r.wav has every frame that was played, and only the sound and its fades. */
void assert_recording_is_intact(const char *json);

#endif
