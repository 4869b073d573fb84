/* What the caller has chosen for an engine. */
#ifndef RB_ENGINE_PREPARE_SETTINGS_H
#define RB_ENGINE_PREPARE_SETTINGS_H

#include "dsp/kernels.h"

#define RB_ALL_BANDS SIZE_MAX

typedef struct rb_settings {
    double rate;
    size_t block;
    bool offline;     /* the block was left to us: calls are long, and have no deadline */
    double tolerance; /* as a ratio, for one stage */
    size_t bands;     /* the last to use, or RB_ALL_BANDS */
    rowband_path path;
    const rb_kernels *kernels;
} rb_settings;

#endif
