#include "mask/designed/curves.h"

#include "base/numbers.h"

/* Measured curves have corners a few Hz apart in the bass; this is 683 ms. */
static const size_t max_auto_taps = 32767;

/* A curve that falls further than this has a stopband, where 0.1 dB is of no account. */
static const double widest_equalizer_db = 50;

static double db_at(const rb_table *curve, double hz)
{
    const double *points = curve->real;
    size_t low = 0;
    size_t high = curve->rows - 1;
    if (hz <= points[0] || hz >= points[2 * high])
        return points[hz <= points[0] ? 1 : 2 * high + 1];
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(points[2 * middle] <= hz ? &low : &high) = middle;
    }
    double from = points[2 * low];
    double to = points[2 * high];
    /* 0 Hz has no logarithm. */
    double share = from < 1e-6 * to ? (hz - from) / (to - from) : log(hz / from) / log(to / from);
    return (1 - share) * points[2 * low + 1] + share * points[2 * high + 1];
}

static bool evaluate(void *context, rb_setting point, rb_gain_table *gains, rowband_error *error)
{
    (void)error;
    const rb_curve_mask *mask = context;
    const rb_table *curve = &mask->curves[lround(point.along * (double)(mask->count - 1))];
    for (size_t i = 0; i < gains->count; i++)
        gains->gain[i] = exp(db_at(curve, gains->hz[i]) * (log(10) / 20));
    return true;
}

static bool equalizes(const rb_curve_mask *mask)
{
    for (const rb_table *curve = mask->curves; curve < mask->curves + mask->count; curve++) {
        double lowest = INFINITY;
        double highest = -INFINITY;
        for (size_t row = 0; row < curve->rows; row++) {
            lowest = fmin(lowest, curve->real[2 * row + 1]);
            highest = fmax(highest, curve->real[2 * row + 1]);
        }
        if (highest - lowest > widest_equalizer_db)
            return false;
    }
    return true;
}

/* Close enough to see each point that stands out from its neighbours. */
static double spacing_hz(const rb_curve_mask *mask, double rate)
{
    static const double noticed_db = 0.05;
    double spacing = RB_USUAL_SPACING_HZ;
    for (const rb_table *curve = mask->curves; curve < mask->curves + mask->count; curve++)
        for (size_t row = 1; row + 1 < curve->rows; row++) {
            const double *at = curve->real + 2 * row;
            double span = at[2] - at[-2];
            if (span > 0 && at[0] >= rb_lowest_hz(rate) &&
                fabs(at[-1] + (at[3] - at[-1]) * (at[0] - at[-2]) / span - at[1]) > noticed_db)
                spacing = fmin(spacing, span / 4);
        }
    return spacing;
}

rb_bank *rb_curves_bank(const rb_curve_mask *mask, const rb_target *target)
{
    rb_curve_mask context = *mask;
    rb_magnitude_mask magnitude = {.response = {.evaluate = evaluate,
                                                .context = &context,
                                                .pieces = mask->count - 1,
                                                .equalizes = equalizes(mask),
                                                .spacing_hz = spacing_hz(mask, target->rate)},
                                   .phase = mask->phase,
                                   .taps = mask->taps,
                                   .max_auto_taps = max_auto_taps};
    return rb_magnitude_columns(&magnitude, mask->count, target);
}
