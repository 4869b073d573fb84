/* Running the program against a sound server of the test's own, whose microphone plays in.wav and
 * whose speakers are recorded to heard.wav. */
#ifndef TEST_SUPPORT_LIVE_RIG_H
#define TEST_SUPPORT_LIVE_RIG_H

#include "support/sound_file.h"

#include <stdbool.h>
#include <stddef.h>

#define RIG_RATE 48000

/* Goes before a command. */
#define RIG "\"$RIG\" in.wav heard.wav -- "

/* Called from add_tests: skips the program unless the rig can run here. */
void require_rig(void);

/* 0 if the file cannot be read yet. */
size_t frames_in(const char *path);

/* Fails the test unless `condition` comes true within a generous time. */
#define await(condition)                                                                           \
    for (int tries = 0; !(condition); tries++)                                                     \
    pause_or_fail(tries, #condition, __LINE__)
void pause_or_fail(int tries, const char *condition, int line);

/* A UDP port on the loopback interface that was free a moment ago. */
unsigned free_port(void);

#endif
