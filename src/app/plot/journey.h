/* The positions that show a stage at work. */
#ifndef RB_PLOT_JOURNEY_H
#define RB_PLOT_JOURNEY_H

#include "plot/probe.h"

#define RB_JOURNEY_STEPS 520

/* A scripted motion over its period, or a follower given bursts of tone. A mask that waits to be
 * moved by hand is taken from position 0 to 1. */
typedef struct rb_journey {
    rb_axis axis;
    bool timed;
    const char *about; /* what was done to get the positions, or "" */
    size_t count;
    double positions[RB_JOURNEY_STEPS];
} rb_journey;

bool rb_journey_make(const rb_probe *probe, size_t input_channels, rb_journey *journey,
                     rowband_error *error);

#endif
