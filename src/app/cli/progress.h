/* A progress bar on the terminal, for work that lasts long enough to need one. */
#ifndef RB_CLI_PROGRESS_H
#define RB_CLI_PROGRESS_H

#include <stdatomic.h>
#include <stdint.h>

typedef struct rb_progress {
    double parts;              /* files */
    double started;            /* seconds */
    _Atomic int64_t done;      /* billionths of a part */
    _Atomic int64_t next_draw; /* milliseconds from the start */
} rb_progress;

void rb_progress_start(rb_progress *progress, double parts);

/* Adds a share of one part. Any thread. */
void rb_progress_advance(rb_progress *progress, double share);

/* For a sound of unknown length: shows how much of it is done. */
void rb_progress_show_time(rb_progress *progress, double seconds);

void rb_progress_end(void);

#endif
