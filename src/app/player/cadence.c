/* The time at which a value was measured is not sent, and a wrong guess at it is heard as noise.
 * A tracker may measure at even times, and its messages be delayed or bunched on the way: then the
 * sender's clock is the straight line that best fits the recent arrivals. Or it may measure
 * unevenly, or lose messages, and the arrivals themselves are right. Both readings are kept, and
 * the one that makes the smoother motion is believed. */
#include "player/cadence.h"

#include "base/numbers.h"

#define LAG_PERIODS 0.8
#define PAUSE_SECONDS 0.25
#define SHORTEST_PERIOD_SECONDS 0.001
#define CLOCK_MEMORY 100    /* arrivals that the line is fitted to */
#define ROUGHNESS_MEMORY 25 /* values over which the two readings are compared */
#define LOST_PERIODS 2.5
#define LOST_SECONDS 0.03

static void follow_clock(rb_cadence *cadence, double arrival)
{
    double error = arrival - (cadence->sent + cadence->period);
    if (cadence->count == 2 || fabs(error) > fmax(LOST_PERIODS * cadence->period, LOST_SECONDS)) {
        cadence->count = 2;
        cadence->period = cadence->gaps[0];
        cadence->sent = arrival;
        return;
    }
    /* Least squares, one point at a time. */
    double n = (double)rb_min(cadence->count, CLOCK_MEMORY);
    cadence->sent += cadence->period + error * 2 * (2 * n - 1) / (n * (n + 1));
    cadence->period = fmax(cadence->period + error * 6 / (n * (n + 1)), SHORTEST_PERIOD_SECONDS);
}

/* The speed at the newest value, from a parabola through it and from one through the values before
 * it. In a smooth motion the two agree. At a jump they do not, and the smaller never overshoots. */
static double speed_of(const double steps[3], const double gaps[3], double *roughness)
{
    double slopes[] = {steps[0] / gaps[0], steps[1] / gaps[1], steps[2] / gaps[2]};
    double with = slopes[0] + (slopes[0] - slopes[1]) * gaps[0] / (gaps[0] + gaps[1]);
    double without =
        slopes[1] + (slopes[1] - slopes[2]) * (2 * gaps[0] + gaps[1]) / (gaps[1] + gaps[2]);
    *roughness += (fabs(with - without) - *roughness) / ROUGHNESS_MEMORY;
    if (with * without <= 0)
        return 0;
    return fabs(with) < fabs(without) ? with : without;
}

static void push(double newest_first[3], double value)
{
    newest_first[2] = newest_first[1];
    newest_first[1] = newest_first[0];
    newest_first[0] = value;
}

rb_waypoint rb_cadence_take(rb_cadence *cadence, double value, double turn, double arrival)
{
    if (isnan(value) || cadence->count == 0 || arrival - cadence->arrival > PAUSE_SECONDS) {
        *cadence = (rb_cadence){.count = isnan(value) ? 0U : 1U,
                                .arrival = arrival,
                                .value = value,
                                .gaps = {PAUSE_SECONDS, PAUSE_SECONDS}};
        return (rb_waypoint){.value = value};
    }
    push(cadence->steps,
         turn > 0 ? remainder(value - cadence->value, turn) : value - cadence->value);
    push(cadence->gaps, fmax(arrival - cadence->arrival, SHORTEST_PERIOD_SECONDS));
    cadence->count++;
    follow_clock(cadence, arrival);
    cadence->value = value;
    cadence->arrival = arrival;

    double period = cadence->period, lag = LAG_PERIODS * period;
    double even =
        speed_of(cadence->steps, (double[]){period, period, period}, &cadence->even_roughness);
    double uneven = speed_of(cadence->steps, cadence->gaps, &cadence->uneven_roughness);
    if (cadence->uneven_roughness < cadence->even_roughness)
        return (rb_waypoint){value, uneven, arrival + lag, period};
    return (rb_waypoint){value, even, cadence->sent + lag, period};
}
