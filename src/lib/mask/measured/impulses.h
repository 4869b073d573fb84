/* Masks from impulse responses in sound files. */
#ifndef RB_MASK_MEASURED_IMPULSES_H
#define RB_MASK_MEASURED_IMPULSES_H

#include "base/warnings.h"
#include "mask/bank.h"

#include <pthread.h>

typedef struct rb_impulse_options {
    double rate;      /* the rate that the bank is made for */
    double file_rate; /* replaces the rate in each file's header, unless 0 */
    size_t origin;    /* the frame of each file that means no delay */
    double trim_db;   /* drop the start and the end while this far under the peak; 0 for neither */
    double predelay;  /* seconds */
    bool normalize;   /* to the energy of a unit impulse at 48 kHz */
    rb_warnings *warnings;         /* gets what is wrong with a file that can still be read */
    pthread_mutex_t *sndfile_lock; /* may be NULL: see sound/sndfile_open.h */
} rb_impulse_options;

/* One regular file as a bank of one column. NULL on failure. */
rb_bank *rb_impulse_load(const char *path, const rb_impulse_options *options, rowband_error *error);

/* Such banks side by side, with their origins in line. A one-channel column goes to every channel;
 * the others must agree. NULL on failure. */
rb_bank *rb_impulses_join(rb_bank *const *columns, size_t count, const rb_impulse_options *options,
                          rowband_error *error);

#endif
