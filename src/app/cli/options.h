/* The command line, parsed. */
#ifndef RB_CLI_OPTIONS_H
#define RB_CLI_OPTIONS_H

#include "base/error.h"
#include "device/system.h"
#include "player/tracker.h"
#include "sound/samples.h"

#include <stdio.h>

/* Which commands take an option. */
typedef enum rb_command_bit {
    RB_RENDER = 1,
    RB_LIVE = 2,
    RB_AUDITION = 4,
    RB_INSPECT = 8,
    RB_PRESETS = 16,
    RB_DEVICES = 32
} rb_command_bit;

typedef struct rb_export {
    const char *matrix; /* "C", "F", "conv" or "comb" */
    const char *path;
} rb_export;

/* Every value is already checked against its limits. Text points into argv. What was not given is
 * NULL, 0 or false, unless its comment says otherwise. */
typedef struct rb_options {
    const char **arguments; /* what is left when the options are taken out; ends with NULL */
    size_t argument_count;
    bool help, json;

    const char **settings; /* each KEY=VALUE */
    size_t setting_count;
    int form; /* a rowband_form, or -1 */
    size_t block;
    double tolerance_db; /* -90 */
    int bands;           /* -1 */
    rowband_path path;

    bool tail, dither, normalize;
    double normalize_db;
    rb_sample_format format;
    const char *into, *side;
    size_t jobs;

    const char *input, *output, *record;
    const char *source; /* one of the names in the help */
    double rate, seconds;
    size_t channels, osc_port;
    char osc_address[64];
    rb_tracker tracker;
    rb_backend_choice backend;
    const char *virtual_mic, *virtual_speakers; /* their names */

    const char *plot;
    rb_export *exports;
    size_t export_count;
} rb_options;

/* Parses the words that follow the command's name. Free the options whether or not it fails. */
bool rb_options_parse(rb_options *options, rb_command_bit command, size_t count, char **words,
                      rowband_error *error);
void rb_options_free(rb_options *options);

/* Lists the options that a command takes. */
void rb_options_describe(rb_command_bit command, FILE *stream);

#endif
