/* Masks from impulse responses in sound files. */
#ifndef RB_MASK_MEASURED_IMPULSES_H
#define RB_MASK_MEASURED_IMPULSES_H

#include "mask/bank.h"

typedef struct rb_impulse_options {
    double rate;      /* to make the bank for */
    double file_rate; /* to take the files as having, or 0 for their own */
    size_t origin;    /* frames into each file */
    double trim_db;   /* drop the start and the end while this far under the peak; 0 for neither */
    double predelay;  /* seconds */
    bool normalize;   /* to the energy of a unit impulse at 48 kHz */
} rb_impulse_options;

/* One file as a bank of one column. NULL on failure. */
rb_bank *rb_impulse_load(const char *path, const rb_impulse_options *options, rowband_error *error);

/* Such banks side by side, with their origins in line. A one-channel column goes to every channel;
 * the others must agree. NULL on failure. */
rb_bank *rb_impulses_join(rb_bank *const *columns, size_t count, const rb_impulse_options *options,
                          rowband_error *error);

#endif
