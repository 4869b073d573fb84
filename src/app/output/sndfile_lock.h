/* The program's one lock for opening files with libsndfile: inputs, outputs and impulse responses.
 * sound/sndfile_open.h says why it is needed. It is here because the library keeps no globals. */
#ifndef RB_OUTPUT_SNDFILE_LOCK_H
#define RB_OUTPUT_SNDFILE_LOCK_H

#include <pthread.h>

pthread_mutex_t *rb_sndfile_lock(void);

#endif
