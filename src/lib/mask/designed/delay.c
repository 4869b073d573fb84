#include "mask/designed/delay.h"

#include "base/numbers.h"
#include "mask/designed/gain_space.h"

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

static bool samples_at(const delay_line *line, double position, double *samples)
{
    double seconds = 0;
    if (!rb_parameters_at(line->parameters, 1, (rb_setting){position, 0}, &seconds,
                          line->target->error))
        return false;
    *samples = rb_clamp(seconds * line->target->rate, line->shortest, line->longest);
    return true;
}

static bool find_window(void *context, double position, rb_tap_extent *extent)
{
    const delay_line *line = context;
    double samples = 0;
    if (!samples_at(line, position, &samples))
        return false;
    *extent = (rb_tap_extent){(size_t)samples + line->origin - RB_DELAY_CENTRE, RB_DELAY_WIDTH};
    return true;
}

static bool make_delay(void *context, double position, float *taps)
{
    const delay_line *line = context;
    double samples = 0, gain_db = 0;
    if (!samples_at(line, position, &samples) ||
        !rb_parameters_at(line->parameters + 1, 1, (rb_setting){position, 0}, &gain_db,
                          line->target->error))
        return false;
    rb_delay_taps(samples - floor(samples), rb_from_db(gain_db), taps);
    return true;
}

static bool find_range(delay_line *line, const rb_landmarks *landmarks)
{
    const rb_parameter *time = line->parameters;
    size_t steps = time->formula ? RANGE_STEPS : time->count - 1;
    double shortest = INFINITY;
    double longest = 0;
    for (size_t step = 0; step <= steps + landmarks->count; step++) {
        double position = step > steps ? landmarks->at[step - steps - 1].position
                                       : (double)step / (double)rb_max(steps, 1);
        double seconds = 0;
        if (!rb_parameters_at(time, 1, (rb_setting){position, 0}, &seconds, line->target->error))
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

static rb_bank *on_one_axis(const rb_parameter time_and_gain[2], const rb_target *target)
{
    delay_line line = {.parameters = time_and_gain, .target = target};
    rb_landmarks landmarks = rb_parameters_landmarks(time_and_gain, 2, target->warnings);
    if (!find_range(&line, &landmarks))
        return NULL;
    line.origin = RB_DELAY_CENTRE - rb_min((size_t)line.shortest, RB_DELAY_CENTRE);
    size_t last_start = (size_t)line.longest + line.origin - RB_DELAY_CENTRE;
    rb_column_maker maker = {.taps = last_start + RB_DELAY_WIDTH,
                             .width = RB_DELAY_WIDTH,
                             .origin = line.origin,
                             .landmarks = &landmarks,
                             .pieces = rb_parameters_pieces(time_and_gain, 2, false),
                             .is_flat = true,
                             .find_extent = find_window,
                             .make = make_delay,
                             .context = &line};
    return rb_sample_columns(&maker, target);
}

static bool find_only_tap(void *context, double position, rb_tap_extent *extent)
{
    (void)context;
    (void)position;
    *extent = (rb_tap_extent){0, 1};
    return true;
}

static bool make_gain(void *context, double position, float *tap)
{
    const delay_line *line = context;
    double db = 0;
    if (!rb_parameters_at(line->parameters + 1, 1, (rb_setting){position, 0}, &db,
                          line->target->error))
        return false;
    *tap = (float)rb_from_db(db);
    return true;
}

/* The gain only scales the taps, so it needs no columns but its own, of one tap each. */
static rb_bank *on_two_axes(const rb_parameter time_and_gain[2], const rb_target *target,
                            rb_space **space)
{
    rb_parameter apart[] = {time_and_gain[0], time_and_gain[1]};
    apart[0].is_across = apart[1].is_across = false;
    rb_target for_gains = *target;
    for_gains.error_db = fmin(target->error_db, -120);
    for_gains.forecast = NULL;
    delay_line line = {.parameters = apart, .target = target};
    rb_landmarks landmarks = rb_parameters_landmarks(apart + 1, 1, target->warnings);
    rb_column_maker maker = {.taps = 1,
                             .landmarks = &landmarks,
                             .width = 1,
                             .pieces = rb_parameters_pieces(apart + 1, 1, false),
                             .is_flat = true,
                             .find_extent = find_only_tap,
                             .make = make_gain,
                             .context = &line};
    rb_bank *gains = rb_sample_columns(&maker, &for_gains);
    apart[1] = (rb_parameter){.count = 1};
    rb_bank *bank = gains ? on_one_axis(apart, target) : NULL;
    *space =
        bank ? rb_gain_space_new(bank, gains, time_and_gain[1].is_across, target->error) : NULL;
    if (*space)
        return bank;
    rb_bank_free(gains);
    rb_bank_free(bank);
    return NULL;
}

rb_bank *rb_delay_bank(const rb_parameter time_and_gain[2], const rb_target *target,
                       rb_space **space)
{
    return rb_parameters_pieces(time_and_gain, 2, true) ? on_two_axes(time_and_gain, target, space)
                                                        : on_one_axis(time_and_gain, target);
}
