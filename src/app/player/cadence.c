/* A tracker measures at even times, but its messages arrive at uneven ones, and a path through the
 * arrivals would carry that jitter into the sound. So the sender's clock is estimated, as the
 * straight line that best fits the recent arrivals, and each value is due one period after its
 * place on that line. */
#include "player/cadence.h"

#include "base/numbers.h"

#define PAUSE_SECONDS 0.25
#define SHORTEST_PERIOD_SECONDS 0.001
#define MEMORY 100 /* arrivals that the line is fitted to */
#define LOST_PERIODS 2.5
#define LOST_SECONDS 0.03

static void follow_clock(rb_cadence *cadence, double arrival)
{
    double error = arrival - (cadence->sent + cadence->period);
    if (cadence->count == 2 || fabs(error) > fmax(LOST_PERIODS * cadence->period, LOST_SECONDS)) {
        cadence->count = 2;
        cadence->period = fmax(arrival - cadence->arrival, SHORTEST_PERIOD_SECONDS);
        cadence->sent = arrival;
        return;
    }
    /* Least squares, one point at a time. */
    double n = (double)rb_min(cadence->count, MEMORY);
    cadence->sent += cadence->period + error * 2 * (2 * n - 1) / (n * (n + 1));
    cadence->period = fmax(cadence->period + error * 6 / (n * (n + 1)), SHORTEST_PERIOD_SECONDS);
}

/* The slope at the newest value, from a parabola through it and from one through the values before
 * it. In a smooth motion the two agree. At a jump they do not, and the smaller never overshoots. */
static double slope_of(const double steps[3])
{
    double with = steps[0] + 0.5 * (steps[0] - steps[1]);
    double without = steps[1] + 1.5 * (steps[1] - steps[2]);
    if (with * without <= 0)
        return 0;
    return fabs(with) < fabs(without) ? with : without;
}

rb_waypoint rb_cadence_take(rb_cadence *cadence, double value, double turn, double arrival)
{
    if (isnan(value) || cadence->count == 0 || arrival - cadence->arrival > PAUSE_SECONDS) {
        *cadence =
            (rb_cadence){.count = isnan(value) ? 0U : 1U, .arrival = arrival, .value = value};
        return (rb_waypoint){.value = value};
    }
    cadence->count++;
    follow_clock(cadence, arrival);
    cadence->steps[2] = cadence->steps[1];
    cadence->steps[1] = cadence->steps[0];
    cadence->steps[0] = turn ? remainder(value - cadence->value, turn) : value - cadence->value;
    cadence->value = value;
    cadence->arrival = arrival;
    return (rb_waypoint){value, slope_of(cadence->steps) / cadence->period,
                         cadence->sent + cadence->period, cadence->period};
}
