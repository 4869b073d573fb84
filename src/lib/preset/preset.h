/* From a preset to a design. */
#ifndef RB_PRESET_PRESET_H
#define RB_PRESET_PRESET_H

#include "preset/design.h"

typedef struct rb_design_request {
    double rate;
    double tolerance_db; /* the user's; designed banks aim 10 dB lower, to leave the engine room */
    double duration;     /* seconds, or negative if unknown */
} rb_design_request;

/* Checks every key and makes every bank and motion. NULL on failure. Thread-safe. */
rb_design *rb_preset_design(const rowband_preset *preset, const rb_design_request *request,
                            rowband_error *error);

#endif
