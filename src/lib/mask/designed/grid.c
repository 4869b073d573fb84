#include "mask/designed/grid.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/fftw_planner.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_POWER = 8
};

static const double flat_share = 0.8;

static void release(rb_grid *grid)
{
    if (grid->forward)
        fftw_destroy_plan(grid->forward);
    if (grid->inverse)
        fftw_destroy_plan(grid->inverse);
    free(grid->hz);
    free(grid->signal);
    free(grid->spectrum);
    *grid = (rb_grid){0};
}

static bool make(rb_grid *grid, size_t size, double rate)
{
    size_t bins = size / 2 + 1;
    *grid = (rb_grid){.size = size,
                      .bins = bins,
                      .rate = rate,
                      .hz = calloc(4 * bins, sizeof *grid->hz),
                      .signal = rb_aligned_calloc(size, sizeof *grid->signal),
                      .spectrum = rb_aligned_calloc(bins, sizeof *grid->spectrum)};
    if (!grid->hz || !grid->signal || !grid->spectrum)
        return false;
    grid->gain = grid->hz + bins;
    double spacing = rate / (double)size;
    for (size_t bin = 0; bin < bins; bin++)
        grid->hz[bin] = (double)bin * spacing;
    /* The ends are where responses vanish or blow up. With their bins this far inside, a sum of
     * log f over the grid equals its integral. */
    grid->hz[0] = spacing / (2 * RB_PI);
    grid->hz[bins - 1] -= grid->hz[0];

    rb_fftw_make_safe();
    grid->forward = fftw_plan_dft_r2c_1d((int)size, grid->signal, grid->spectrum, FFTW_ESTIMATE);
    grid->inverse = fftw_plan_dft_c2r_1d((int)size, grid->spectrum, grid->signal, FFTW_ESTIMATE);
    return grid->forward && grid->inverse;
}

rb_grid *rb_grids_take(rb_grids *grids, size_t size)
{
    size_t power = LEAST_POWER;
    while ((size_t)1 << power < size && power + 1 < RB_COUNT(grids->of_power))
        power++;
    rb_grid *grid = &grids->of_power[power];
    if (grid->size > 0 || make(grid, (size_t)1 << power, grids->rate))
        return grid;
    release(grid);
    rb_fail_memory(grids->error);
    return NULL;
}

void rb_grids_release(rb_grids *grids)
{
    for (size_t power = 0; power < RB_COUNT(grids->of_power); power++)
        release(&grids->of_power[power]);
}

void rb_grid_fill_sines(rb_grid *grid)
{
    if (grid->half_sine)
        return;
    grid->half_sine = grid->gain + grid->bins;
    grid->half_cosine = grid->half_sine + grid->bins;
    for (size_t bin = 0; bin < grid->bins; bin++) {
        double angle = RB_PI * grid->hz[bin] / grid->rate;
        grid->half_sine[bin] = sin(angle);
        grid->half_cosine[bin] = cos(angle);
    }
}

/* The phase is the Hilbert transform of the logarithms, by way of the cepstrum. */
void rb_grid_set_minimum_phase(rb_grid *grid, size_t delay)
{
    fftw_execute(grid->inverse);
    memset(grid->signal + grid->size / 2, 0, grid->size / 2 * sizeof *grid->signal);
    fftw_execute(grid->forward);
    for (size_t bin = 0; bin < grid->bins; bin++) {
        double angle =
            2 * (cimag(grid->spectrum[bin]) - RB_PI * (double)(delay * bin)) / (double)grid->size;
        grid->spectrum[bin] = grid->gain[bin] * (cos(angle) + I * sin(angle));
    }
}

void rb_fade_out(double *signal, double reach)
{
    double start = flat_share * reach, step = RB_PI / (reach - start);
    size_t first = (size_t)ceil(start), end = (size_t)ceil(reach);
    double angle = ((double)first - start) * step, twice_cosine = 2 * cos(step);
    double cosine = cos(angle), before = cos(angle - step);
    for (size_t i = first; i < end; i++) {
        signal[i] *= 0.5 + 0.5 * cosine;
        double next = twice_cosine * cosine - before;
        before = cosine;
        cosine = next;
    }
}
