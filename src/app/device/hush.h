/* PortAudio, ALSA and JACK print to `stderr` from any thread, at any time, and cannot be told not
 * to. So `stderr` is made to lead nowhere, and our own words go to the stream that it was.
 * Descriptor 2 is not touched. */
#ifndef RB_DEVICE_HUSH_H
#define RB_DEVICE_HUSH_H

#include <stdio.h>

/* For good. The first call must come before other threads are printing. */
void rb_hush_libraries(void);

/* The real standard error. */
FILE *rb_standard_error(void);

#endif
