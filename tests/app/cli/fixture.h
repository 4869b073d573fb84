/* What the tests of the command line start from. */
#ifndef TEST_CLI_FIXTURE_H
#define TEST_CLI_FIXTURE_H

#include "base/numbers.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    INPUT_FRAMES = 50001,
    ECHO_FRAMES = 2000
};

/* Each test gets a folder with in.wav (16-bit stereo noise at 48 kHz), unit.yaml (a mask that
 * changes nothing) and echo.yaml (the same, and half of it again ECHO_FRAMES later). */
void add_fixture(TCase *tests);

/* A preset whose one mask is zero but for the taps at its origin and its end. */
void save_taps_preset(const char *path, size_t taps, size_t origin, double at_origin,
                      double at_end);

/* The result must be this status, no output, and one line that holds `cause`. */
void assert_refused(command_result result, int status, const char *cause);

/* A number from a JSON object; `inner` may be NULL, or a key within `key`. */
double json_number(const char *text, const char *key, const char *inner);

#endif
