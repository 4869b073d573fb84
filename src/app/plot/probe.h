/* One stage of an engine, as the pictures and figures see it. */
#ifndef RB_PLOT_PROBE_H
#define RB_PLOT_PROBE_H

#include "api/probing.h"
#include "plot/spectrum.h"

#include <rowband/inspect.h>

typedef struct rb_probe_axis {
    const char *name, *unit;
    double low, high, turn;
    double start; /* where it is until something moves it */
    rowband_motion_kind motion;
} rb_probe_axis;

typedef struct rb_probe {
    const rowband_engine *engine;
    size_t stage;
    double rate;
    size_t taps, columns, channels, origin;
    rowband_form form;
    bool cyclic, wraps;
    rowband_motion_kind motion;
    double period;          /* seconds; 0 if unknown */
    double mix, gain_db;    /* the preset's own count as those of its only stage */
    size_t axes, mask_axes; /* any past the mask's is the mix */
    rb_probe_axis axis[RB_MAX_POINT_AXES];
    bool in_space; /* its columns do not lie evenly along the position */
    size_t swept;  /* the axis that a hand is most likely to move */
    rb_spectrum spectrum;
} rb_probe;

/* Fills in all but the spectrum, so there is nothing to clear. */
void rb_probe_describe(rb_probe *probe, const rowband_engine *engine, size_t stage);

/* Clear it whether or not this fails. */
bool rb_probe_init(rb_probe *probe, const rowband_engine *engine, size_t stage,
                   rowband_error *error);
void rb_probe_clear(rb_probe *probe);

/* The starting point, with the swept axis at this share of its extent. */
void rb_probe_sweep(const rb_probe *probe, double share, double *point);

/* Leaves in probe->spectrum what is heard at a point: the mask with its mix and gain. A path from
 * one channel to another has no dry part. */
void rb_probe_listen(rb_probe *probe, size_t channel, const double *point, bool with_dry);
void rb_probe_listen_to(rb_probe *probe, rb_route_view route, const double *point);
double rb_probe_dry_gain(const rb_probe *probe, const double *point);

/* `wanted`, or fewer if that many masks would take more than about a second to listen to. */
size_t rb_probe_affordable(const rb_probe *probe, size_t wanted);

/* Whether a motion is a function of time that moves. */
bool rb_is_scripted(rowband_motion_kind motion);

/* Seconds that show the motion: its period if it has one. */
double rb_probe_seconds(const rb_probe *probe);

/* Fails with a message unless `status`, from a rowband_stage_ or rowband_matrix_ call, is OK. */
bool rb_probe_check(rowband_status status, rowband_error *error);

#endif
