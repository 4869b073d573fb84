/* A root at s becomes one at z = exp(2 pi s / rate). That recursive filter has all the sharp
 * features of the analogue one, and rings as long. What is left to make their gains equal is
 * smooth, so a small grid designs it however low and narrow the resonance. The taps are that short
 * filter run through the recursive one. */
#include "mask/designed/rational.h"

#include "base/numbers.h"

#include <string.h>

enum {
    LEAST_GRID = 512,
    CROSSING_GRID = 2048, /* a null that passes half the rate leaves a narrow feature */
    GRID_PER_DECAY = 24   /* points for each sample that the rest takes to fall by 1/e */
};

/* From this share of the rate up to a half, a root is handed over to the grid. Past that it would
 * come back as an alias. */
static const double handover = 0.3;
/* Of a null, over its frequency: it is not heard, and avoids 0/0 where one falls on a bin. */
static const double least_damping = 1e-9;

/* Roots are looked at here and there, so the bands that count are wider than they need be. */
static size_t grid_size_for(const rb_roots *roots, double rate)
{
    double size = LEAST_GRID;
    for (const rb_root *root = roots->root; root < roots->root + roots->count; root++) {
        if (root->damping > 0 && root->hz > handover / 2 * rate)
            size = fmax(size, GRID_PER_DECAY * root->hz / root->damping / (2 * RB_PI * handover));
        if (root->damping == 0 && fabs(root->hz / rate - 0.5) < 0.06)
            size = fmax(size, CROSSING_GRID);
    }
    return (size_t)fmin(size, 1e9);
}

size_t rb_rational_grid_size(const rb_gain_table *gains, double rate)
{
    return rb_max(grid_size_for(&gains->zeros, rate), grid_size_for(&gains->poles, rate));
}

static double square(double x)
{
    return x * x;
}

static double smooth_step(double x)
{
    x = rb_clamp(x, 0, 1);
    return x * x * (3 - 2 * x);
}

static double analogue_power(const rb_root *root, double hz)
{
    double width = square(root->damping + least_damping * root->hz);
    return (width + square(hz - root->hz)) * (root->paired ? width + square(hz + root->hz) : 1);
}

static double product_at(const rb_roots *roots, double hz)
{
    double product = 1;
    for (size_t i = 0; i < roots->count; i++)
        product *= sqrt(analogue_power(&roots->root[i], hz));
    return product;
}

/* The factor 1 + first/z + second/z^2. */
typedef struct factor {
    double first, second;
} factor;

/* Makes a root's factor, and scales the powers on the grid by what it leaves of the root. */
static factor take_root(rb_grid *grid, const rb_root *root, bool is_pole)
{
    double rate = grid->rate;
    double past = (root->hz / rate - handover) / (0.5 - handover);
    double kept = root->damping > 0 ? 1 - smooth_step(past) : root->hz < rate / 2;
    double decay = 2 * RB_PI * (root->damping + least_damping * root->hz) / rate;
    double radius = kept * exp(-decay), gap = square(1 - kept - kept * expm1(-decay));
    double sine = sin(RB_PI * root->hz / rate), cosine = cos(RB_PI * root->hz / rate);
    for (size_t bin = 0; bin < grid->bins; bin++) {
        double a = grid->half_sine[bin] * cosine, b = grid->half_cosine[bin] * sine;
        double digital = (gap + 4 * radius * square(a - b)) *
                         (root->paired ? gap + 4 * radius * square(a + b) : 1);
        double analogue = analogue_power(root, grid->hz[bin]);
        grid->gain[bin] *= is_pole ? digital / analogue : analogue / digital;
    }
    return root->paired ? (factor){-2 * radius * (1 - 2 * sine * sine), radius * radius}
                        : (factor){-radius, 0};
}

/* A null near half the rate has a mirror image as near, which the analogue filter lacks. A root at
 * half the rate stands in for the difference: a pole while the null is in the band, and a zero once
 * it has left. */
static factor take_mirror(rb_grid *grid, const rb_root *null, bool is_pole)
{
    double distance = fabs(null->hz / grid->rate - 0.5);
    double radius = (1 - smooth_step(distance / (0.5 - handover))) * exp(-2 * RB_PI * distance);
    for (size_t bin = 0; bin < grid->bins; bin++) {
        double power = square(1 - radius) + 4 * radius * square(grid->half_cosine[bin]);
        grid->gain[bin] *= is_pole ? power : 1 / power;
    }
    return (factor){radius, 0};
}

typedef struct section {
    factor zero, pole;
    double in[2], out[2];
} section;

static inline double step(section *self, double in)
{
    static const double above_denormals = 1e-150;
    double sum =
        in + self->zero.first * self->in[0] + self->zero.second * self->in[1] + above_denormals;
    double out = sum - self->pole.second * self->out[1] - self->pole.first * self->out[0];
    *self = (section){self->zero, self->pole, {in, self->in[0]}, {out, self->out[0]}};
    return out;
}

/* Two sections take no longer than one, which waits for its own last output. */
static void filter(double *signal, size_t count, const factor zeros[2], const factor poles[2])
{
    section first = {.zero = zeros[0], .pole = poles[0]},
            second = {.zero = zeros[1], .pole = poles[1]};
    for (size_t n = 0; n < count; n++)
        signal[n] = step(&second, step(&first, signal[n]));
}

/* The roots, and the constant that their product lacks. */
static bool find_roots(const rb_response *response, rb_setting point, rb_gain_table *named,
                       double *scale, rowband_error *error)
{
    if (!response->evaluate(response->context, point, named, error))
        return false;
    /* Near a pole the gain is neither vanishing nor at a null. */
    double hz = 0.93 * hypot(named->poles.root[0].damping, named->poles.root[0].hz), gain = 0;
    rb_gain_table near_pole = {.count = 1, .hz = &hz, .gain = &gain};
    if (!response->evaluate(response->context, point, &near_pole, error))
        return false;
    *scale = gain * product_at(&named->poles, hz) / product_at(&named->zeros, hz);
    return true;
}

bool rb_rational_design(rb_grid *grid, const rb_response *response, rb_setting point, size_t count,
                        double *signal, rowband_error *error)
{
    rb_gain_table named = {0};
    double scale = 0;
    if (!find_roots(response, point, &named, &scale, error))
        return false;
    rb_grid_fill_sines(grid);
    for (size_t bin = 0; bin < grid->bins; bin++)
        grid->gain[bin] = 1;
    factor zeros[2 * RB_MAX_ROOTS] = {{0}}, poles[2 * RB_MAX_ROOTS] = {{0}};
    size_t sections = rb_max(named.zeros.count, named.poles.count);
    for (size_t i = 0; i < sections; i++) {
        if (i < named.zeros.count)
            zeros[i] = take_root(grid, &named.zeros.root[i], false);
        if (i < named.poles.count)
            poles[i] = take_root(grid, &named.poles.root[i], true);
    }
    for (const rb_root *zero = named.zeros.root; zero < named.zeros.root + named.zeros.count;
         zero++)
        if (zero->damping == 0 && fabs(zero->hz / grid->rate - 0.5) < 0.5 - handover) {
            bool is_pole = zero->hz < grid->rate / 2;
            (is_pole ? poles : zeros)[sections++] = take_mirror(grid, zero, is_pole);
        }
    for (size_t bin = 0; bin < grid->bins; bin++) {
        grid->gain[bin] = sqrt(grid->gain[bin]) * scale / (double)grid->size;
        grid->spectrum[bin] = log(grid->gain[bin]);
    }
    rb_grid_set_minimum_phase(grid, 0);
    fftw_execute(grid->inverse);
    rb_fade_out(grid->signal, (double)grid->size / 2);

    size_t rest = rb_min(grid->size / 2, count);
    memcpy(signal, grid->signal, rest * sizeof *signal);
    memset(signal + rest, 0, (count - rest) * sizeof *signal);
    for (size_t i = 0; i < sections; i += 2)
        filter(signal, count, zeros + i, poles + i);
    return true;
}
