/* Every response here is that of an analogue prototype, so that it is the same at any rate. */
#include "mask/designed/shape.h"

#include "base/numbers.h"
#include "mask/designed/delay.h"

/* 0.68 s, which resolves a resonance 5 Hz wide. */
static const size_t max_auto_taps_taps = 32767;

/* The power gain at a frequency. `v` holds the parameters, as its shape's `prepare` left them. */
typedef double power_gain(double hz, const double *v);

static double square(double x)
{
    return x * x;
}

/* |s^2 + s / q + 1|^2 at s = ix. */
static double pole_pair(double x, double q)
{
    return square(1 - x * x) + square(x / q);
}

static double to_power(double base, double exponent)
{
    if (exponent != floor(exponent))
        return pow(base, exponent);
    double result = 1;
    for (int i = 0; i < (int)exponent; i++)
        result *= base;
    return result;
}

/* A Butterworth filter whose sharpest pair of poles is retuned to make the gain at the cutoff q. */
static void prepare_butterworth(double *v)
{
    double order = v[2] / 6;
    double flat_q = 0.5 / sin(RB_PI / (2 * order));
    v[1] *= flat_q * sqrt(2);
    v[2] = order;
    v[3] = flat_q;
}

static double butterworth(double x, const double *v)
{
    return pole_pair(x, v[3]) / (pole_pair(x, v[1]) * (1 + to_power(x * x, v[2])));
}

static double lowpass(double hz, const double *v)
{
    return butterworth(hz / v[0], v);
}

static double highpass(double hz, const double *v)
{
    return butterworth(v[0] / hz, v);
}

static double resonance(double hz, double centre, double bandwidth)
{
    double damping = square(hz * bandwidth);
    return damping / (square(square(centre) - square(hz)) + damping);
}

static double bandpass(double hz, const double *v)
{
    return resonance(hz, v[0], v[0] / v[1]);
}

static double notch(double hz, const double *v)
{
    double x = hz / v[0];
    return square(1 - x * x) / pole_pair(x, v[1]);
}

/* Peaks and shelves are those of the Audio EQ Cookbook, whose A is half the gain in dB. */
static void prepare_equalizer(double *v)
{
    v[2] = rb_from_db(v[2] / 2);
    v[3] = sqrt(v[2]);
}

static double peak(double hz, const double *v)
{
    return pole_pair(hz / v[0], v[1] / v[2]) / pole_pair(hz / v[0], v[1] * v[2]);
}

static double shelf(double x, const double *v)
{
    return square(v[2] * v[2]) * pole_pair(x / v[3], v[1]) / pole_pair(x * v[3], v[1]);
}

static double lowshelf(double hz, const double *v)
{
    return shelf(hz / v[0], v);
}

static double highshelf(double hz, const double *v)
{
    return shelf(v[0] / hz, v);
}

/* A true power law has no value at 0 Hz, so it levels off five octaves under the pivot. */
static double tilt(double hz, const double *v)
{
    static const double knee = 1.0 / 1024;
    return pow((square(hz / v[0]) + knee) / (1 + knee), v[1] / (20 * log10(2)));
}

/* The dry sound plus a chain of first-order all-passes, two for each notch, with feedback. */
static double phaser(double hz, const double *v)
{
    double x = hz / v[0];
    double pair = (1 - x * x) / (1 + x * x); /* cos of half the phase of two all-passes */
    double cosine = pair;
    double before = 1;
    for (int i = 1; i < (int)v[2]; i++) {
        double next = 2 * pair * cosine - before;
        before = cosine;
        cosine = next;
    }
    double open = square(1 - v[1]);
    return square(cosine) * open / (open + 4 * v[1] * (1 - square(cosine)));
}

/* Three formants over a floor that keeps the words clear. */
static double vowel(double hz, const double *v)
{
    static const double bandwidth[] = {130, 160, 220};
    static const double power[] = {4, 4, 2};
    double sum = 0.004;
    for (size_t i = 0; i < RB_COUNT(power); i++)
        sum += power[i] * resonance(hz, v[i], bandwidth[i]);
    return sum;
}

static double attenuation(double hz, const double *v)
{
    return exp(-2 * RB_PI * hz * v[0] / v[1]);
}

static const struct {
    power_gain *power;
    void (*prepare)(double *v);
} responses[] = {
    [RB_SHAPE_LOWPASS] = {lowpass, prepare_butterworth},
    [RB_SHAPE_HIGHPASS] = {highpass, prepare_butterworth},
    [RB_SHAPE_BANDPASS] = {bandpass, NULL},
    [RB_SHAPE_NOTCH] = {notch, NULL},
    [RB_SHAPE_PEAK] = {peak, prepare_equalizer},
    [RB_SHAPE_LOWSHELF] = {lowshelf, prepare_equalizer},
    [RB_SHAPE_HIGHSHELF] = {highshelf, prepare_equalizer},
    [RB_SHAPE_TILT] = {tilt, NULL},
    [RB_SHAPE_PHASER] = {phaser, NULL},
    [RB_SHAPE_VOWEL] = {vowel, NULL},
    [RB_SHAPE_ATTENUATION] = {attenuation, NULL},
};

static void name_nulls(rb_shape_kind kind, const double *v, rb_gains *gains)
{
    if (kind == RB_SHAPE_NOTCH)
        gains->null_hz[gains->null_count++] = v[0];
    if (kind == RB_SHAPE_PHASER)
        for (int i = 0; i < (int)v[2] && i < RB_MAX_NULLS; i++)
            gains->null_hz[gains->null_count++] = v[0] * tan(RB_PI * (2 * i + 1) / (4 * v[2]));
}

static bool evaluate(void *context, double position, rb_gains *gains, rowband_error *error)
{
    const rb_shape *shape = context;
    double v[RB_MAX_SHAPE_PARAMETERS + 1] = {0};
    if (!rb_parameters_at(shape->parameters, shape->count, position, v, error))
        return false;
    name_nulls(shape->kind, v, gains);
    if (responses[shape->kind].prepare)
        responses[shape->kind].prepare(v);
    power_gain *power = responses[shape->kind].power;
    for (size_t i = 0; i < gains->count; i++)
        gains->gain[i] = sqrt(power(gains->hz[i], v));
    return true;
}

rb_bank *rb_shape_bank(rb_shape *shape, const rb_target *target)
{
    if (shape->kind == RB_SHAPE_DELAY)
        return rb_delay_bank(shape->parameters, target);
    bool equalizes =
        responses[shape->kind].prepare == prepare_equalizer || shape->kind == RB_SHAPE_TILT;
    rb_magnitude_mask magnitude = {
        .response = {evaluate, shape, rb_parameters_pieces(shape->parameters, shape->count),
                     equalizes},
        .phase = shape->phase,
        .taps = shape->taps,
        .max_auto_taps = max_auto_taps_taps};
    return rb_magnitude_bank(&magnitude, target);
}
