/* A fade from one sound to another, which may span many calls. Real-time. */
#ifndef RB_CHANGEOVER_CROSSFADE_H
#define RB_CHANGEOVER_CROSSFADE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct rb_crossfade {
    double length;  /* in frames */
    bool eased;     /* starts and ends gently; otherwise a straight line */
    double elapsed; /* frames so far: 0 starts the fade, and -n starts it after n frames */
} rb_crossfade;

/* Writes the next interleaved frames of the fade over `from`. A NULL `to` is silence. The two
 * weights sum to one, so a fade between equal sounds changes nothing. True once the fade is over;
 * further calls give `to` alone. */
bool rb_crossfade_run(rb_crossfade *fade, float *from, const float *to, size_t channels,
                      size_t frames);

#endif
