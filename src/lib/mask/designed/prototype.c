/* Each prototype is a formula for the gain, and a list of its poles and zeros. A design that is
 * made from the one is checked against the other. */
#include "mask/designed/prototype.h"

#include "base/numbers.h"

#include <complex.h>

enum {
    AT_ONCE = 256
};

/* Below, `v` holds the parameters as the shape's `prepare` left them, and a function that is named
 * after a shape gives its power gain. */

static double square(double x)
{
    return x * x;
}

/* |s^2 + s / q + 1|^2 at s = ix. */
static double pole_pair(double x, double q)
{
    return square(1 - x * x) + square(x * (1 / q));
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

static double butterworth(double x, double steep, const double *v)
{
    return pole_pair(x, v[3]) / (pole_pair(x, v[1]) * (1 + steep));
}

/* For a whole order, in loops that a compiler can turn into vectors. */
static inline void fill_butterworth(bool high, const double *v, rb_gain_table *gains)
{
    const double own[] = {v[0], v[1], v[2], v[3]}, *hz = gains->hz;
    double *gain = gains->gain;
    size_t count = gains->count;
    for (size_t i = 0; i < count; i++)
        gain[i] = high ? own[0] / hz[i] : hz[i] * (1 / own[0]);
    for (size_t first = 0; first < count; first += AT_ONCE) {
        double *x = gain + first, steep[AT_ONCE];
        size_t some = rb_min(count - first, AT_ONCE);
        for (size_t i = 0; i < some; i++)
            steep[i] = square(x[i]);
        for (int order = 1; order < (int)own[2]; order++)
            for (size_t i = 0; i < some; i++)
                steep[i] *= square(x[i]);
        for (size_t i = 0; i < some; i++)
            x[i] = sqrt(butterworth(x[i], steep[i], own));
    }
}

static double fractional_lowpass(double hz, const double *v)
{
    return butterworth(hz / v[0], pow(hz / v[0], 2 * v[2]), v);
}

static double fractional_highpass(double hz, const double *v)
{
    return butterworth(v[0] / hz, pow(v[0] / hz, 2 * v[2]), v);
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
    double x = hz * (1 / v[0]);
    return pole_pair(x, v[1] / v[2]) / pole_pair(x, v[1] * v[2]);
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
    return exp(log((square(hz / v[0]) + knee) / (1 + knee)) * v[1] / (20 * log10(2)));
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

static const double formant_widths[] = {130, 160, 220};

/* Three formants over a floor that keeps the words clear. */
static double vowel(double hz, const double *v)
{
    static const double power[] = {4, 4, 2};
    double sum = 0.004;
    for (size_t i = 0; i < RB_COUNT(power); i++)
        sum += power[i] * resonance(hz, v[i], formant_widths[i]);
    return sum;
}

static double attenuation(double hz, const double *v)
{
    return exp(-2 * RB_PI * hz * v[0] / v[1]);
}

static void add_root(rb_roots *roots, double damping, double hz, bool paired)
{
    roots->root[roots->count++] = (rb_root){damping, hz, paired};
}

/* The roots of s^2 + s / q + 1, scaled to a frequency. */
static void add_pair(rb_roots *roots, double hz, double q)
{
    double damping = 0.5 / q;
    if (damping < 1) {
        add_root(roots, hz * damping, hz * sqrt(1 - damping * damping), true);
        return;
    }
    double outer = damping + sqrt(damping * damping - 1);
    add_root(roots, hz * outer, 0, false);
    add_root(roots, hz / outer, 0, false);
}

/* The roots of a Butterworth polynomial, from pair number `first`; pair 0 is the sharpest. */
static void add_circle(rb_roots *roots, double hz, int order, int first)
{
    for (int pair = first; pair < order / 2; pair++)
        add_pair(roots, hz, 0.5 / sin(RB_PI * (2 * pair + 1) / (2 * order)));
    if (order % 2 == 1)
        add_root(roots, hz, 0, false);
}

/* The zeros level the stopband off where a design on a grid does, so both have the same phase. */
static void butterworth_roots(const double *v, double level, double direction, rb_gain_table *gains)
{
    add_pair(&gains->poles, v[0], v[1]);
    if (v[2] != floor(v[2]))
        return;
    int order = (int)v[2];
    add_circle(&gains->zeros, v[0] * pow(level, direction / order), order, 0);
    /* The first order has only half a pair to retune. */
    add_circle(order == 1 ? &gains->zeros : &gains->poles, v[0], order, 1);
}

static void lowpass_roots(const double *v, double rate, rb_gain_table *gains)
{
    butterworth_roots(v, RB_GAIN_FLOOR * sqrt(v[0] / hypot(v[0], rate / 2)), -1, gains);
}

static void highpass_roots(const double *v, double rate, rb_gain_table *gains)
{
    butterworth_roots(v, RB_GAIN_FLOOR * pow(hypot(1, 2 * v[0] / rate), -v[2]), 1, gains);
}

static void bandpass_roots(const double *v, double rate, rb_gain_table *gains)
{
    add_pair(&gains->poles, v[0], v[1]);
    add_root(&gains->zeros, RB_GAIN_FLOOR * fmin(v[0], rate), 0, false);
}

static void notch_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    add_pair(&gains->poles, v[0], v[1]);
    add_root(&gains->zeros, 0, v[0], true);
}

static void peak_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    add_pair(&gains->poles, v[0], v[1] * v[2]);
    add_pair(&gains->zeros, v[0], v[1] / v[2]);
}

static void lowshelf_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    add_pair(&gains->poles, v[0] / v[3], v[1]);
    add_pair(&gains->zeros, v[0] * v[3], v[1]);
}

static void highshelf_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    add_pair(&gains->poles, v[0] * v[3], v[1]);
    add_pair(&gains->zeros, v[0] / v[3], v[1]);
}

/* A pole is where the chain's gain times the feedback is 1. */
static void phaser_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    int stages = 2 * (int)v[2];
    for (int i = 1; i < stages; i += 2)
        add_root(&gains->zeros, 0, v[0] * tan(RB_PI * i / (2 * stages)), true);
    double radius = pow(fabs(v[1]), 1.0 / stages);
    for (int i = v[1] < 0; i <= stages; i += 2) {
        double complex turn = radius * cexp(RB_PI * I * i / stages), s = (turn - 1) / (turn + 1);
        bool paired = i % stages != 0;
        add_root(&gains->poles, -v[0] * creal(s), paired ? v[0] * cimag(s) : 0, paired);
    }
}

static void vowel_roots(const double *v, double rate, rb_gain_table *gains)
{
    (void)rate;
    for (size_t i = 0; i < RB_COUNT(formant_widths); i++)
        add_pair(&gains->poles, v[i], v[i] / formant_widths[i]);
}

static const struct {
    void (*prepare)(double *v);
    void (*name_roots)(const double *v, double rate, rb_gain_table *gains);
} prototypes[] = {
    [RB_SHAPE_LOWPASS] = {prepare_butterworth, lowpass_roots},
    [RB_SHAPE_HIGHPASS] = {prepare_butterworth, highpass_roots},
    [RB_SHAPE_BANDPASS] = {NULL, bandpass_roots},
    [RB_SHAPE_NOTCH] = {NULL, notch_roots},
    [RB_SHAPE_PEAK] = {prepare_equalizer, peak_roots},
    [RB_SHAPE_LOWSHELF] = {prepare_equalizer, lowshelf_roots},
    [RB_SHAPE_HIGHSHELF] = {prepare_equalizer, highshelf_roots},
    [RB_SHAPE_PHASER] = {NULL, phaser_roots},
    [RB_SHAPE_VOWEL] = {NULL, vowel_roots},
    [RB_SHAPE_ATTENUATION] = {NULL, NULL},
};

static inline void fill(double (*power)(double hz, const double *v), const double *values,
                        rb_gain_table *gains)
{
    const double v[] = {values[0], values[1], values[2], values[3]}, *hz = gains->hz;
    double *gain = gains->gain;
    for (size_t i = 0; i < gains->count; i++)
        gain[i] = sqrt(power(hz[i], v));
}

/* A switch, so that each formula is compiled into a loop of its own. */
static void fill_gains(rb_shape_kind kind, const double *v, rb_gain_table *gains)
{
    switch (kind) {
    case RB_SHAPE_LOWPASS:
        if (v[2] == floor(v[2]))
            fill_butterworth(false, v, gains);
        else
            fill(fractional_lowpass, v, gains);
        break;
    case RB_SHAPE_HIGHPASS:
        if (v[2] == floor(v[2]))
            fill_butterworth(true, v, gains);
        else
            fill(fractional_highpass, v, gains);
        break;
    case RB_SHAPE_BANDPASS:
        fill(bandpass, v, gains);
        break;
    case RB_SHAPE_NOTCH:
        fill(notch, v, gains);
        break;
    case RB_SHAPE_PEAK:
        fill(peak, v, gains);
        break;
    case RB_SHAPE_LOWSHELF:
        fill(lowshelf, v, gains);
        break;
    case RB_SHAPE_HIGHSHELF:
        fill(highshelf, v, gains);
        break;
    case RB_SHAPE_TILT:
        fill(tilt, v, gains);
        break;
    case RB_SHAPE_PHASER:
        fill(phaser, v, gains);
        break;
    case RB_SHAPE_VOWEL:
        fill(vowel, v, gains);
        break;
    case RB_SHAPE_ATTENUATION:
        fill(attenuation, v, gains);
        break;
    case RB_SHAPE_DELAY:
        break;
    }
}

void rb_prototype_evaluate(rb_shape_kind kind, const double *values, double rate,
                           rb_gain_table *gains)
{
    double v[RB_MAX_SHAPE_PARAMETERS + 1] = {values[0], values[1], values[2]};
    if (prototypes[kind].prepare)
        prototypes[kind].prepare(v);
    if (prototypes[kind].name_roots)
        prototypes[kind].name_roots(v, rate, gains);
    fill_gains(kind, v, gains);
}

bool rb_prototype_equalizes(rb_shape_kind kind)
{
    return prototypes[kind].prepare == prepare_equalizer || kind == RB_SHAPE_TILT;
}

bool rb_prototype_is_rational(rb_shape_kind kind, const rb_parameter *parameters)
{
    const rb_parameter *slope = &parameters[2];
    if (prototypes[kind].prepare == prepare_butterworth)
        return !slope->formula && slope->count == 1 && fmod(slope->values[0], 6) == 0;
    return prototypes[kind].name_roots && kind != RB_SHAPE_VOWEL;
}
