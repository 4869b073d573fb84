/* The points that show a stage at work. */
#ifndef RB_PLOT_JOURNEY_H
#define RB_PLOT_JOURNEY_H

#include "plot/probe.h"

#define RB_JOURNEY_STEPS 520

#define RB_LABEL_SIZE 32

/* A scripted motion over its period, or a follower given bursts of tone. A mask that waits to be
 * moved by hand is taken from one end of an axis to the other. */
typedef struct rb_journey {
    rb_plot_axis axis;
    bool timed;
    const char *about; /* what was done to get the points, or "" */
    size_t count;
    double points[RB_JOURNEY_STEPS][RB_MAX_POINT_AXES];
    char label[RB_LABEL_SIZE];
} rb_journey;

/* Such as "Azimuth (deg)". Returns `label`. */
const char *rb_label_of(const rb_probe_axis *axis, char label[RB_LABEL_SIZE]);

/* The point in the middle of one of `count` equal parts of the journey. */
const double *rb_journey_point(const rb_journey *journey, size_t part, size_t count);

bool rb_journey_make(const rb_probe *probe, size_t input_channels, rb_journey *journey,
                     rowband_error *error);

#endif
