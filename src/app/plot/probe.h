/* One stage of an engine, seen through the public interface. */
#ifndef RB_PLOT_PROBE_H
#define RB_PLOT_PROBE_H

#include "plot/spectrum.h"

#include <rowband/inspect.h>

typedef struct rb_probe {
    const rowband_engine *engine;
    size_t stage;
    double rate;
    size_t taps, columns, channels, origin;
    rowband_form form;
    bool cyclic, wraps;
    rowband_motion_kind motion;
    double period;       /* seconds; 0 if unknown */
    double mix, gain_db; /* the preset's own count as those of its only stage */
    rb_spectrum spectrum;
} rb_probe;

/* Clear it whether or not this fails. */
bool rb_probe_init(rb_probe *probe, const rowband_engine *engine, size_t stage,
                   rowband_error *error);
void rb_probe_clear(rb_probe *probe);

/* Leaves in probe->spectrum what is heard at a position: the mask with its mix and gain. A path
 * from one channel to another has no dry part. */
void rb_probe_listen(rb_probe *probe, size_t channel, double position, bool with_dry);

/* `wanted`, or fewer if that many masks would take more than about a second to listen to. */
size_t rb_probe_affordable(const rb_probe *probe, size_t wanted);

/* Whether the position is a function of time that moves. */
bool rb_probe_is_scripted(const rb_probe *probe);

/* Seconds that show the motion: its period if it has one. */
double rb_probe_seconds(const rb_probe *probe);

/* Fails with a message unless `status`, from a rowband_stage_ or rowband_matrix_ call, is OK. */
bool rb_probe_check(rowband_status status, rowband_error *error);

#endif
