/* Presets and engines, as the command line asks for them. */
#ifndef RB_CLI_LOADING_H
#define RB_CLI_LOADING_H

#include "cli/options.h"

/* Loads a preset and applies each --set. NULL on failure. */
rowband_preset *rb_load_preset(const char *name_or_path, const rb_options *options,
                               rowband_error *error);

/* Whether a PRESET is just a sound file, which may have been meant as the sound to filter. */
bool rb_is_bare_sound(const char *name);

/* Warns of that, where the number of arguments cannot show that PRESET was left out. */
void rb_note_bare_sound(const char *name);

/* Fails if writing to `path` would replace one of the files that the preset is made of. */
bool rb_spares_preset(const rowband_preset *preset, const char *path, rowband_error *error);

typedef struct rb_engine_options {
    rowband_option list[7]; /* ends with ROWBAND_OPTION_END */
} rb_engine_options;

/* --form, --block, --tolerance, --bands and --engine, for rowband_engine_new(). `default_block`
 * stands in for a missing --block; `duration` is in seconds, or -1 if unknown. */
rb_engine_options rb_engine_options_from(const rb_options *options, size_t default_block,
                                         double duration);

#endif
