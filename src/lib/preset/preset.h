/* From a preset to a design. */
#ifndef RB_PRESET_PRESET_H
#define RB_PRESET_PRESET_H

#include "mask/designed/target.h"
#include "preset/design.h"

#include <pthread.h>

typedef struct rb_design_request {
    double rate;
    double tolerance_db; /* the user's; designed banks aim 10 dB lower, to leave the engine room */
    double duration;     /* seconds, or negative if unknown */
    size_t channels;     /* of the input */
} rb_design_request;

/* Checks every key and makes every bank and motion. NULL on failure. Thread-safe. */
rb_design *rb_preset_design(const rowband_preset *preset, const rb_design_request *request,
                            rowband_error *error);

/* How many of the stages have a mask that is worked out, which is slow, and not read. */
size_t rb_preset_designed_stages(const rowband_preset *preset);

/* A quick estimate of the bank of one of those. All zeros if the stage is at fault, which is for
 * rb_preset_design() to tell. */
rb_bank_size rb_preset_forecast(const rowband_preset *preset, const rb_design_request *request,
                                size_t designed_stage);

/* The input channels that its speakers or routes are written for; 0 if it takes any number. It may
 * open a SOFA file. */
size_t rb_preset_input_channels(const rowband_preset *preset);

/* Has the preset hold `lock` whenever it opens an impulse response with libsndfile: see
 * sound/sndfile_open.h. Call it before the preset is shared between threads. */
void rb_preset_set_sndfile_lock(rowband_preset *preset, pthread_mutex_t *lock);

#endif
