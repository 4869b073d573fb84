#include "mask/designed/fir.h"

#include "base/numbers.h"
#include "mask/designed/rational.h"

/* A sliding length passes from one grid to the next while it grows by this share. */
static const double changeover = 0.25;

/* How far the window reaches from the origin. */
static double reach_of(rb_phase phase, double length)
{
    return phase == RB_PHASE_LINEAR ? (length + 1) / 2 : length;
}

size_t rb_fir_count(rb_phase phase, double length)
{
    size_t side = (size_t)ceil(reach_of(phase, length));
    return phase == RB_PHASE_LINEAR ? 2 * side - 1 : side;
}

/* Puts the log gains in the spectrum. A floor that follows their mean keeps a deep stopband from
 * swamping the phase, and moves as smoothly as they do. */
static void take_logarithms(rb_grid *grid)
{
    double power = 0;
    for (size_t bin = 0; bin < grid->bins; bin++)
        power += grid->gain[bin] * grid->gain[bin];
    double least = RB_GAIN_FLOOR * RB_GAIN_FLOOR * power / (double)grid->bins + 1e-200;
    for (size_t bin = 0; bin < grid->bins; bin++)
        grid->spectrum[bin] = 0.5 * log(grid->gain[bin] * grid->gain[bin] + least);
}

/* A null at w0 is the factor e^-iw (cos w - cos w0), which is minimum phase as it stands. */
typedef struct nulls {
    size_t count;
    double hz[RB_MAX_ROOTS], half_sine[RB_MAX_ROOTS];
} nulls;

static nulls nulls_in_band(const rb_roots *zeros, double rate)
{
    nulls found = {0};
    for (const rb_root *zero = zeros->root; zero < zeros->root + zeros->count; zero++)
        if (zero->damping == 0 && zero->hz < rate / 2) {
            found.hz[found.count] = zero->hz;
            found.half_sine[found.count++] = sin(RB_PI * zero->hz / rate);
        }
    return found;
}

static double null_factor(const nulls *found, double half_sine)
{
    double factor = 1;
    for (size_t i = 0; i < found->count; i++)
        factor *= 2 * (found->half_sine[i] - half_sine) * (found->half_sine[i] + half_sine);
    return factor;
}

static double log_quotient(double gain, double factor)
{
    return log((gain + 1e-100) / (fabs(factor) + 1e-100));
}

/* Puts in the spectrum the log gains without the nulls, and gives the gains the nulls' sign. */
static bool divide_out_nulls(const rb_fir *fir, rb_grid *grid, const nulls *found, rb_setting point)
{
    rb_grid_fill_sines(grid);
    for (size_t bin = 0; bin < grid->bins; bin++) {
        double factor = null_factor(found, grid->half_sine[bin]);
        grid->spectrum[bin] = log_quotient(grid->gain[bin], factor);
        grid->gain[bin] = copysign(grid->gain[bin], factor);
    }
    /* A null that falls on a bin leaves 0/0 there, so that bin is taken from just beside it. */
    double spacing = grid->hz[1];
    double nudge = 1e-5 * spacing;
    for (size_t i = 0; i < found->count; i++) {
        size_t bin = (size_t)lround(found->hz[i] / spacing);
        if (fabs(grid->hz[bin] - found->hz[i]) > nudge)
            continue;
        double hz = found->hz[i] - nudge;
        double gain = 0;
        rb_gain_table beside = {.count = 1, .hz = &hz, .gain = &gain};
        if (!fir->response->evaluate(fir->response->context, point, &beside, fir->grids->error))
            return false;
        grid->spectrum[bin] =
            log_quotient(gain, null_factor(found, sin(RB_PI * hz / fir->grids->rate)));
    }
    return true;
}

/* Leaves the impulse response in the grid's signal, times the grid's size. */
static bool sample(const rb_fir *fir, rb_grid *grid, rb_setting point)
{
    rb_gain_table gains = {.count = grid->bins, .hz = grid->hz, .gain = grid->gain};
    if (!fir->response->evaluate(fir->response->context, point, &gains, fir->grids->error))
        return false;
    if (fir->phase == RB_PHASE_MINIMUM) {
        nulls found = nulls_in_band(&gains.zeros, fir->grids->rate);
        if (found.count == 0)
            take_logarithms(grid);
        else if (!divide_out_nulls(fir, grid, &found, point))
            return false;
        rb_grid_set_minimum_phase(grid, found.count);
    } else {
        for (size_t bin = 0; bin < grid->bins; bin++)
            grid->spectrum[bin] = grid->gain[bin];
    }
    fftw_execute(grid->inverse);
    return true;
}

/* Grids differ in what they fold back into the taps. So that there is no step, a length that has
 * just outgrown one still takes a share from it. */
static bool blend_with_smaller(const rb_fir *fir, rb_grid *grid, rb_setting point, double length)
{
    double past = (4 * length / (double)grid->size - 1) / changeover;
    if (!fir->slides || past <= 0 || past >= 1)
        return true;
    rb_grid *smaller = rb_grids_take(fir->grids, grid->size / 2);
    if (!smaller || smaller == grid)
        return smaller != NULL;
    if (!sample(fir, smaller, point))
        return false;
    double share = past * past * past * (10 - 15 * past + 6 * past * past);
    size_t count = (size_t)ceil(reach_of(fir->phase, length));
    for (size_t i = 0; i < count; i++)
        grid->signal[i] = share * grid->signal[i] + (1 - share) * 2 * smaller->signal[i];
    return true;
}

bool rb_fir_design(const rb_fir *fir, rb_setting point, double length, float *taps)
{
    size_t size = rb_max((size_t)ceil(2 * length), 2 * fir->rational_grid);
    rb_grid *grid = rb_grids_take(fir->grids, size);
    if (!grid)
        return false;
    double reach = reach_of(fir->phase, length), scale = 1;
    size_t side = (size_t)ceil(reach);
    if (fir->rational_grid) {
        rb_grid *small = rb_grids_take(fir->grids, fir->rational_grid);
        if (!small ||
            !rb_rational_design(small, fir->response, point, side, grid->signal, fir->grids->error))
            return false;
    } else {
        if (!sample(fir, grid, point) || !blend_with_smaller(fir, grid, point, length))
            return false;
        scale /= (double)grid->size;
    }
    rb_fade_out(grid->signal, reach);

    size_t origin = rb_fir_origin(fir->phase, rb_fir_count(fir->phase, length));
    for (size_t lag = 0; lag < side; lag++) {
        double value = grid->signal[lag] * scale;
        /* Denormal taps would slow whatever reads them. */
        taps[origin + lag] = fabs(value) < 1e-25 ? 0 : (float)value;
    }
    for (size_t lag = 1; lag <= origin; lag++)
        taps[origin - lag] = taps[origin + lag];
    return true;
}
