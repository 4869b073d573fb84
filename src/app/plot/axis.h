/* An axis: its scale and its ticks. */
#ifndef RB_PLOT_AXIS_H
#define RB_PLOT_AXIS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum rb_scale {
    RB_SCALE_LINEAR,
    RB_SCALE_WHOLE, /* linear, with ticks at whole numbers only */
    RB_SCALE_LOG
} rb_scale;

typedef struct rb_plot_axis {
    const char *label; /* NULL for none */
    double from, to;   /* left to right, or bottom to top; they differ */
    rb_scale scale;
} rb_plot_axis;

/* The audible band, as far as the sample rate reaches; three decades at rates below audio. */
rb_plot_axis rb_frequency_axis(double rate);

/* From 0 to `seconds`, in milliseconds if that is short. */
rb_plot_axis rb_time_axis(double seconds);

/* Cells 0..count - 1, each with its tick in its middle. */
rb_plot_axis rb_index_axis(const char *label, size_t count);

/* How far along the axis a value is, from 0 to 1, and back. */
double rb_axis_share(const rb_plot_axis *axis, double value);
double rb_axis_value(const rb_plot_axis *axis, double share);

#define RB_MAX_TICKS 64

typedef struct rb_tick {
    double share;
    char text[32]; /* "" for a minor tick */
} rb_tick;

/* Round values, with at most about `labels` labels. Returns how many it wrote. */
size_t rb_axis_ticks(const rb_plot_axis *axis, double labels, rb_tick ticks[RB_MAX_TICKS]);

#endif
