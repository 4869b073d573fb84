#include "plot/axis.h"

#include "base/numbers.h"

#include <stdio.h>

#define HAIR 1e-9

rb_plot_axis rb_frequency_axis(double rate)
{
    double top = fmin(rate / 2, rate > 48000 ? INFINITY : 20000);
    return (rb_plot_axis){"Frequency (Hz)", fmin(20, top / 200), top, RB_SCALE_LOG};
}

rb_plot_axis rb_time_axis(double seconds)
{
    if (seconds < 0.2)
        return (rb_plot_axis){"Time (ms)", 0, 1000 * seconds, RB_SCALE_LINEAR};
    return (rb_plot_axis){"Time (s)", 0, seconds, RB_SCALE_LINEAR};
}

rb_plot_axis rb_index_axis(const char *label, size_t count)
{
    return (rb_plot_axis){label, -0.5, (double)count - 0.5, RB_SCALE_WHOLE};
}

double rb_axis_share(const rb_plot_axis *axis, double value)
{
    if (axis->scale == RB_SCALE_LOG)
        return log(value / axis->from) / log(axis->to / axis->from);
    return (value - axis->from) / (axis->to - axis->from);
}

double rb_axis_value(const rb_plot_axis *axis, double share)
{
    if (axis->scale == RB_SCALE_LOG)
        return axis->from * pow(axis->to / axis->from, share);
    return axis->from + (axis->to - axis->from) * share;
}

/* Adds the tick if it is on the axis, and returns the new count. */
static size_t add_tick(const rb_plot_axis *axis, double value, bool labelled, bool in_thousands,
                       rb_tick *ticks, size_t count)
{
    double share = rb_axis_share(axis, value);
    if (count == RB_MAX_TICKS || !(share >= -HAIR && share <= 1 + HAIR))
        return count;
    ticks[count] = (rb_tick){.share = share};
    bool kilo = in_thousands && fabs(value) >= 1000;
    if (labelled)
        snprintf(ticks[count].text, sizeof ticks[count].text, "%s%g%s", value < 0 ? "−" : "",
                 fabs(value) / (kilo ? 1000 : 1), kilo ? "k" : "");
    return count + 1;
}

static size_t log_ticks(const rb_plot_axis *axis, double labels, rb_tick *ticks)
{
    bool roomy = labels >= 2.2 * log10(axis->to / axis->from);
    size_t count = 0;
    for (int power = (int)floor(log10(axis->from)); power <= (int)ceil(log10(axis->to)); power++) {
        for (int digit = 1; digit < 10; digit++) {
            bool labelled = digit == 1 || (roomy && (digit == 2 || digit == 5));
            count = add_tick(axis, digit * pow(10, power), labelled, true, ticks, count);
        }
    }
    return count;
}

/* The least of 1, 2, 5, 10, 20... that is `least` or more. */
static double round_step(double least)
{
    double decade = pow(10, floor(log10(least)));
    double digit = least / decade;
    return decade * (digit <= 1 + HAIR ? 1 : digit <= 2 + HAIR ? 2 : digit <= 5 + HAIR ? 5 : 10);
}

size_t rb_axis_ticks(const rb_plot_axis *axis, double labels, rb_tick ticks[RB_MAX_TICKS])
{
    if (axis->scale == RB_SCALE_LOG)
        return log_ticks(axis, labels, ticks);
    double step = round_step(fabs(axis->to - axis->from) / labels);
    if (axis->scale == RB_SCALE_WHOLE)
        step = fmax(step, 1);
    double first = floor(fmin(axis->from, axis->to) / step);
    size_t count = 0;
    for (int i = 0; i < RB_MAX_TICKS; i++)
        count = add_tick(axis, (first + i) * step, true, step >= 1000, ticks, count);
    return count;
}
