/* The devices, rate and channel counts that the command line comes to. */
#ifndef RB_CLI_EQUIPMENT_H
#define RB_CLI_EQUIPMENT_H

#include "cli/options.h"
#include "device/device.h"
#include "player/deck.h"

typedef struct rb_equipment {
    bool has_output;      /* false if the sound goes only to a recording */
    rb_device devices[2]; /* by direction */
    rb_format format;
} rb_equipment;

/* Fills in all but the count of outputs. The devices must be open. */
bool rb_equipment_choose(rb_equipment *equipment, const rb_options *options, bool needs_input,
                         rowband_error *error);

/* Settles the count of outputs, for an engine that gives `channels`. */
bool rb_equipment_fit(rb_equipment *equipment, size_t channels, rowband_error *error);

#endif
