/* Taps cannot change their gain much between the bins of a grid three times their length, but what
 * was asked for can. So they are also compared at single frequencies: the response's sharp roots,
 * its landmarks, and the bass, where a short filter's bins are octaves apart. */
#include "mask/designed/misfit.h"

#include "base/numbers.h"

enum {
    SPARSE_BINS = 8, /* below this one, bins are more than a tone apart */
    BASS_POINTS = 64,
    MOST_POINTS = 2 * RB_MAX_ROOTS + RB_MAX_LANDMARKS + BASS_POINTS,
    AT_ONCE = 4,
    SUSPECTS = 3,         /* the worst bins, between which and their neighbours it looks too */
    FINEST_GRID = 1 << 17 /* that a response's spacing can ask for */
};

static const double passband_ripple = 0.01144; /* 0.1 dB */
static const double stopband_ripple = 0.01;
static const double suspicious = 0.6; /* of the promise */

double rb_lowest_hz(double rate)
{
    return fmin(20, rate / 400);
}

size_t rb_misfit_grid_size(const rb_response *response, double rate, size_t count)
{
    double spacing = response->spacing_hz > 0 ? response->spacing_hz : RB_USUAL_SPACING_HZ;
    return rb_max(3 * count, (size_t)fmin(rate / spacing, FINEST_GRID));
}

typedef struct comparison {
    const rb_response *response;
    double rate;
    double full; /* the gain that a stopband is measured against */
    rb_misfit worst;
    struct {
        double excess, hz;
    } suspects[SUSPECTS];
    size_t count; /* of single frequencies */
    double hz[MOST_POINTS];
} comparison;

/* The promise has a step where the passband begins. A ramp just outside it stands in for that,
 * since no frequency that is looked at need fall on the step. */
static double allowed_at(const comparison *self, double wanted)
{
    static const double edge = 0.7, ramp = 0.1;
    if (self->response->equalizes || wanted > edge * self->full)
        return passband_ripple * wanted;
    if (wanted < (edge - ramp) * self->full)
        return stopband_ripple * self->full;
    double share = (edge * self->full - wanted) / ramp;
    return share * stopband_ripple + (self->full - share) * passband_ripple * edge;
}

static void compare(comparison *self, double hz, double wanted, double power)
{
    double got = sqrt(power), miss = fabs(got - wanted), allowed = allowed_at(self, wanted);
    if (miss > self->worst.excess * allowed)
        self->worst = (rb_misfit){miss / allowed, hz, wanted, got, self->worst.point};
    if (!(miss > suspicious * allowed))
        return;
    size_t least = 0;
    for (size_t i = 1; i < SUSPECTS; i++)
        least = self->suspects[i].excess < self->suspects[least].excess ? i : least;
    if (miss > self->suspects[least].excess * allowed) {
        self->suspects[least].excess = miss / allowed;
        self->suspects[least].hz = hz;
    }
}

static void add_point(comparison *self, double hz)
{
    if (hz >= rb_lowest_hz(self->rate) && hz <= self->rate / 2 && self->count < MOST_POINTS)
        self->hz[self->count++] = hz;
}

static void add_sharp_roots(comparison *self, const rb_roots *roots)
{
    for (size_t i = 0; i < roots->count; i++)
        if (roots->root[i].hz > 4 * roots->root[i].damping)
            add_point(self, roots->root[i].hz);
}

static void add_landmarks(comparison *self, const rb_landmarks *landmarks)
{
    for (size_t i = 0; landmarks && i < landmarks->count; i++)
        if (landmarks->at[i].position == self->worst.point.along)
            add_point(self, landmarks->at[i].hz);
}

static void add_bass(comparison *self, double top)
{
    double hz = rb_lowest_hz(self->rate);
    for (size_t i = 0; i < BASS_POINTS && (i == 0 || hz < top); i++, hz *= 1.12)
        add_point(self, hz);
}

/* Goertzel's recurrence. Each step waits for the last, so several cost no more than one. */
static void find_powers(const float *taps, size_t count, const double *hz, double rate,
                        double *power)
{
    double twice_cosine[AT_ONCE], last[AT_ONCE] = {0}, before[AT_ONCE] = {0};
    for (size_t i = 0; i < AT_ONCE; i++)
        twice_cosine[i] = 2 * cos(2 * RB_PI * hz[i] / rate);
    for (size_t tap = count; tap-- > 0;)
        for (size_t i = 0; i < AT_ONCE; i++) {
            double next = taps[tap] - before[i] + twice_cosine[i] * last[i];
            before[i] = last[i];
            last[i] = next;
        }
    for (size_t i = 0; i < AT_ONCE; i++) {
        double real = last[i] - before[i] * twice_cosine[i] / 2;
        double imaginary = before[i] * sin(2 * RB_PI * hz[i] / rate);
        power[i] = real * real + imaginary * imaginary;
    }
}

static double greatest(const double *values, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = values[i] > most ? values[i] : most;
    return most;
}

static void compare_on_grid(comparison *self, rb_grid *grid, size_t first, const float *taps,
                            size_t count)
{
    for (size_t i = 0; i < grid->size; i++)
        grid->signal[i] = i < count ? taps[i] : 0;
    fftw_execute(grid->forward);
    for (size_t bin = first; bin < grid->bins; bin++) {
        double real = creal(grid->spectrum[bin]), imaginary = cimag(grid->spectrum[bin]);
        compare(self, grid->hz[bin], grid->gain[bin], real * real + imaginary * imaginary);
    }
}

static void compare_singles(comparison *self, const double *wanted, const float *taps, size_t count)
{
    for (size_t first = 0; first < self->count; first += AT_ONCE) {
        double power[AT_ONCE];
        find_powers(taps, count, self->hz + first, self->rate, power);
        for (size_t i = first; i < rb_min(first + AT_ONCE, self->count); i++)
            compare(self, self->hz[i], wanted[i], power[i - first]);
    }
}

static bool evaluate_singles(comparison *self, double *wanted, rowband_error *error)
{
    rb_gain_table singles = {.count = self->count, .hz = self->hz, .gain = wanted};
    return self->response->evaluate(self->response->context, self->worst.point, &singles, error);
}

/* A ripple that only just keeps the promise on the grid may break it between bins. */
static void add_neighbours(comparison *self, double spacing)
{
    static const double offsets[AT_ONCE] = {-0.5, -0.25, 0.25, 0.5};
    for (size_t i = 0; i < SUSPECTS; i++)
        for (size_t k = 0; self->suspects[i].excess > 0 && k < AT_ONCE; k++)
            add_point(self, self->suspects[i].hz + offsets[k] * spacing);
}

bool rb_misfit_find(rb_grids *grids, const rb_response *response, rb_setting point,
                    const float *taps, size_t count, bool thorough, rb_misfit *misfit)
{
    comparison self = {.response = response, .rate = grids->rate, .full = 1, .worst.point = point};
    rb_gain_table on_grid = {0};
    rb_grid *grid = NULL;
    if (thorough) {
        grid = rb_grids_take(grids, rb_misfit_grid_size(response, self.rate, count));
        if (!grid)
            return false;
        on_grid = (rb_gain_table){.count = grid->bins, .hz = grid->hz, .gain = grid->gain};
        add_bass(&self, grid->hz[SPARSE_BINS]);
    }
    if (!response->evaluate(response->context, point, &on_grid, grids->error))
        return false;
    add_sharp_roots(&self, &on_grid.zeros);
    add_sharp_roots(&self, &on_grid.poles);
    add_landmarks(&self, response->landmarks);
    double wanted[MOST_POINTS];
    if (!evaluate_singles(&self, wanted, grids->error))
        return false;

    if (grid) {
        size_t first = rb_max((size_t)ceil(rb_lowest_hz(self.rate) / grid->hz[1]), 1);
        double most =
            fmax(greatest(grid->gain + first, grid->bins - first), greatest(wanted, self.count));
        self.full = fmin(most, 1) + 1e-20;
        compare_on_grid(&self, grid, first, taps, count);
    }
    compare_singles(&self, wanted, taps, count);
    if (grid && self.worst.excess > suspicious && self.worst.excess <= 1) {
        self.count = 0;
        add_neighbours(&self, grid->hz[1]);
        if (!evaluate_singles(&self, wanted, grids->error))
            return false;
        compare_singles(&self, wanted, taps, count);
    }
    *misfit = self.worst;
    return true;
}
