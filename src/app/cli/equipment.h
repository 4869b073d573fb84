/* The devices, rate and channel counts that the command line comes to. */
#ifndef RB_CLI_EQUIPMENT_H
#define RB_CLI_EQUIPMENT_H

#include "cli/options.h"
#include "device/system.h"
#include "player/deck.h"

typedef struct rb_equipment {
    /* The caller sets these two, and zeroes the rest. */
    bool needs_input, side_is_device;

    rb_sound_system system; /* close it, whether or not anything fails */
    bool has_output;        /* false if the sound goes only to a recording */
    rb_end ends[RB_END_COUNT];
    rb_format format;
} rb_equipment;

/* Fills in all but the count of outputs. `inputs` is what the preset wants, or 0 for any. */
bool rb_equipment_choose(rb_equipment *equipment, const rb_options *options, size_t inputs,
                         rowband_error *error);

/* Settles the count of outputs, for an engine that gives `channels`. */
bool rb_equipment_fit(rb_equipment *equipment, size_t channels, rowband_error *error);

#endif
