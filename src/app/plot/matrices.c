#include "plot/matrices.h"

#include "base/numbers.h"
#include "sound/samples.h"

#include <stdlib.h>

enum {
    SMALL_MASK = 64, /* taps; so few are shown with their signs */
    SHOWN_BANDS = 17,
    RANGE_DB = 80
};

static size_t pixels(double points)
{
    return (size_t)(points * RB_PIXELS_PER_POINT);
}

/* The strongest tap of each row's share, with the first taps at the top. */
static void gather_taps(const float *taps, size_t count, size_t rows, float *cells)
{
    for (size_t row = 0; row < rows; row++) {
        float strongest = 0;
        for (size_t k = row * count / rows; k < (row + 1) * count / rows; k++)
            strongest = fabsf(taps[k]) > fabsf(strongest) ? taps[k] : strongest;
        cells[rows - 1 - row] = strongest;
    }
}

static rb_legend signed_legend(const float *cells, size_t count)
{
    double reach = rb_peak(cells, count);
    reach = reach > 0 ? reach : 1;
    return (rb_legend){RB_MAP_SIGNED, {"Value", -reach, reach, RB_SCALE_LINEAR}};
}

bool rb_draw_mask_matrix(rb_panel panel, const rb_probe *probe, const rb_journey *journey,
                         rowband_error *error)
{
    size_t columns = rb_probe_affordable(
        probe, rb_min(journey ? journey->count : probe->columns, pixels(panel.width)));
    size_t rows = rb_min(probe->taps, pixels(panel.height));
    float *cells = calloc(columns * rows, sizeof *cells);
    if (!cells)
        return rb_fail_memory(error);
    float *taps = probe->spectrum.samples;
    for (size_t i = 0; i < columns; i++) {
        size_t column = (2 * i + 1) * probe->columns / (2 * columns);
        if (journey)
            rb_route_mask_at(probe->engine, probe->stage, (rb_route_view){0},
                             rb_journey_point(journey, i, columns), taps);
        else
            rowband_stage_column(probe->engine, probe->stage, 0, column, taps);
        gather_taps(taps, probe->taps, rows, cells + i * rows);
    }
    rb_legend legend = signed_legend(cells, columns * rows);
    if (probe->taps > SMALL_MASK) {
        for (size_t i = 0; i < columns * rows; i++)
            cells[i] = rb_power_db((double)cells[i] * cells[i]);
        legend = rb_level_legend("Magnitude (dB)", cells, columns * rows, RANGE_DB + 20);
    }
    panel.title = journey ? "Impulse responses on the way" : "Impulse responses (matrix C)";
    panel.x = journey ? journey->axis : rb_index_axis("Column", probe->columns);
    panel.y = (rb_plot_axis){"Tap", (double)probe->taps - 0.5, -0.5, RB_SCALE_WHOLE};
    rb_panel_heat(&panel, cells, columns, rows, &legend);
    rb_panel_colour_bar(&panel, &legend);
    rb_panel_frame(&panel);
    free(cells);
    return true;
}

/* Rows -k and k of F at the bins that are drawn. For a real mask, row -k at a positive frequency
 * mirrors row k at the negative one, so the two hold all of band k. */
typedef struct band_sums {
    size_t bands, rows;
    size_t *bins;
    double complex *sums; /* [band][row][sign] */
} band_sums;

static void sum_bands(const rb_probe *probe, rb_spectrum *spectrum, band_sums *self)
{
    size_t count = rb_probe_affordable(probe, probe->columns);
    for (size_t i = 0; i < count; i++) {
        size_t column = i * probe->columns / count;
        rowband_stage_column(probe->engine, probe->stage, 0, column, spectrum->samples);
        rb_spectrum_transform(spectrum);
        for (size_t k = 0; k < self->bands; k++) {
            double complex turn =
                cexp(2 * RB_PI * I * (double)(k * column) / (double)probe->columns);
            turn /= (double)count;
            double complex *sums = self->sums + 2 * k * self->rows;
            for (size_t row = 0; row < self->rows; row++) {
                sums[2 * row] += spectrum->values[self->bins[row]] * turn;
                sums[2 * row + 1] += spectrum->values[self->bins[row]] * conj(turn);
            }
        }
    }
}

/* A cyclic mask is shown as the matrix itself, bin by bin. Any other has log frequency. */
static void paint_bands(rb_panel panel, const rb_probe *probe, rb_spectrum *spectrum,
                        band_sums *self, float *cells)
{
    panel.title = "Bands of the whole mask (matrix F)";
    panel.x = rb_index_axis("Band k", self->bands);
    panel.y =
        probe->cyclic ? rb_index_axis("Bin j", spectrum->bins) : rb_frequency_axis(probe->rate);
    double bins_per_unit = probe->cyclic ? 1 : (double)spectrum->size / probe->rate;
    for (size_t row = 0; row < self->rows; row++) {
        double value = rb_axis_value(&panel.y, ((double)row + 0.5) / (double)self->rows);
        self->bins[row] =
            (size_t)rb_clamp(round(value * bins_per_unit), 0, (double)(spectrum->bins - 1));
    }
    sum_bands(probe, spectrum, self);
    size_t count = self->bands * self->rows;
    for (size_t i = 0; i < count; i++)
        cells[i] = rb_power_db(
            (pow(cabs(self->sums[2 * i]), 2) + pow(cabs(self->sums[2 * i + 1]), 2)) / 2);
    rb_legend legend = rb_level_legend("Magnitude (dB)", cells, count, RANGE_DB);
    rb_panel_heat(&panel, cells, self->bands, self->rows, &legend);
    rb_panel_colour_bar(&panel, &legend);
    rb_panel_frame(&panel);
}

bool rb_draw_response_matrix(rb_panel panel, rb_probe *probe, rowband_error *error)
{
    size_t bands = rb_min(rb_probe_affordable(probe, probe->columns) / 2 + 1, SHOWN_BANDS);
    size_t rows = pixels(panel.height);
    band_sums sums = {bands, rows, calloc(rows, sizeof(size_t)),
                      calloc(2 * bands * rows, sizeof(double complex))};
    float *cells = calloc(bands * rows, sizeof *cells);
    rb_spectrum unpadded = {0};
    bool good = sums.bins && sums.sums && cells &&
                (!probe->cyclic || rb_spectrum_init(&unpadded, probe->taps, error));
    if (good)
        paint_bands(panel, probe, probe->cyclic ? &unpadded : &probe->spectrum, &sums, cells);
    rb_spectrum_clear(&unpadded);
    free(sums.bins);
    free(sums.sums);
    free(cells);
    return good || rb_fail_memory(error);
}
