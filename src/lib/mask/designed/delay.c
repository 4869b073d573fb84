#include "mask/designed/delay.h"

#include "base/numbers.h"

enum {
    RANGE_STEPS = 4096 /* at which a formula's least and greatest time are looked for */
};

void rb_delay_taps(double fraction, double gain, float taps[RB_DELAY_WIDTH])
{
    /* The window (1 - x^2)^4 is near a Kaiser one, and meets zero so smoothly that a tap entering
     * or leaving it is no corner. */
    double sine = gain * sin(RB_PI * fraction) / RB_PI;
    for (int tap = 0; tap < RB_DELAY_WIDTH; tap++) {
        double lag = tap - RB_DELAY_CENTRE - fraction;
        double x = lag / (RB_DELAY_WIDTH / 2.0);
        double window = (1 - x * x) * (1 - x * x);
        double sign = (tap - RB_DELAY_CENTRE) % 2 == 0 ? -1 : 1;
        taps[tap] = (float)(fabs(lag) < 1e-9 ? gain : sign * sine / lag * window * window);
    }
}

typedef struct delay_line {
    const rb_parameter *parameters;
    const rb_target *target;
    size_t origin;
    double shortest, longest; /* samples */
} delay_line;

static bool make_delay(void *context, double position, float *taps, size_t *start)
{
    const delay_line *line = context;
    double values[2];
    if (!rb_parameters_at(line->parameters, 2, position, values, line->target->error))
        return false;
    double samples = rb_clamp(values[0] * line->target->rate, line->shortest, line->longest);
    *start = (size_t)samples + line->origin - RB_DELAY_CENTRE;
    rb_delay_taps(samples - floor(samples), rb_from_db(values[1]), taps);
    return true;
}

static bool find_range(delay_line *line)
{
    const rb_parameter *time = line->parameters;
    size_t steps = time->formula ? RANGE_STEPS : time->count - 1;
    double shortest = INFINITY;
    double longest = 0;
    for (size_t step = 0; step <= steps; step++) {
        double seconds = 0;
        if (!rb_parameters_at(time, 1, (double)step / (double)rb_max(steps, 1), &seconds,
                              line->target->error))
            return false;
        shortest = fmin(shortest, seconds * line->target->rate);
        longest = fmax(longest, seconds * line->target->rate);
    }
    /* A formula may turn between the steps. */
    double slack = time->formula ? 1 + 1e-4 * (longest - shortest) : 0;
    line->shortest = fmax(shortest - slack, 0);
    line->longest = longest + slack;
    return true;
}

rb_bank *rb_delay_bank(const rb_parameter time_and_gain[2], const rb_target *target)
{
    delay_line line = {.parameters = time_and_gain, .target = target};
    if (!find_range(&line))
        return NULL;
    line.origin = RB_DELAY_CENTRE - rb_min((size_t)line.shortest, RB_DELAY_CENTRE);
    size_t last_start = (size_t)line.longest + line.origin - RB_DELAY_CENTRE;
    rb_column_maker maker = {.taps = last_start + RB_DELAY_WIDTH,
                             .width = RB_DELAY_WIDTH,
                             .origin = line.origin,
                             .pieces = rb_parameters_pieces(time_and_gain, 2),
                             .make = make_delay,
                             .context = &line};
    return rb_sample_columns(&maker, target);
}
