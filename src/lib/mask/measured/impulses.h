/* Masks from files of impulse responses. */
#ifndef RB_MASK_MEASURED_IMPULSES_H
#define RB_MASK_MEASURED_IMPULSES_H

#include "base/warnings.h"
#include "mask/bank.h"

#include <pthread.h>

/* What becomes of the files' responses and channels. */
typedef enum rb_impulse_layout {
    RB_A_COLUMN_EACH, /* a mono response goes to every channel, and the others must agree */
    RB_ONE_COLUMN,    /* all their channels, in turn */
    RB_PAIRS          /* each pair of channels is a column */
} rb_impulse_layout;

/* The moment in each response that means no delay. At most one is set. */
typedef struct rb_impulse_origin {
    size_t frame;
    double seconds;
    bool is_peak;
} rb_impulse_origin;

/* With a column each, responses are trimmed, normalised and searched for their peak one by one. In
 * the other layouts they are all one measurement, and are treated as one. */
typedef struct rb_impulse_options {
    double rate;      /* the rate that the bank is made for */
    double file_rate; /* replaces the rate that each file states, unless 0 */
    rb_impulse_layout layout;
    rb_impulse_origin origin;
    double trim_db;   /* drop the start and the end while this far under the peak; 0 for neither */
    double predelay;  /* seconds */
    bool normalize;   /* to the energy of a unit impulse at 48 kHz */
    size_t max_bytes; /* of the bank */
    rb_warnings *warnings;         /* gets what is wrong with a file that can still be read */
    pthread_mutex_t *sndfile_lock; /* may be NULL: see sound/sndfile_open.h */
} rb_impulse_options;

typedef struct rb_impulse_findings {
    size_t culprit;    /* after a failure, the file at fault; SIZE_MAX if it is none alone */
    bool is_ambisonic; /* some file seems to be B-format */
} rb_impulse_findings;

/* A bank of the responses in regular files, with their origins in line. NULL on failure; `error`
 * cannot be NULL. */
rb_bank *rb_impulses_load(const char *const *paths, size_t count, const rb_impulse_options *options,
                          rb_impulse_findings *findings, rowband_error *error);

#endif
