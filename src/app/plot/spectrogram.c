/* A spectrogram of a sound whose length is not known beforehand, in bounded memory. Each window of
 * sound gives a column of power. When there are MAX_COLUMNS, neighbours merge, and from there on
 * each column stands for twice the time. */
#include "plot/spectrogram.h"

#include "base/numbers.h"
#include "plot/spectrum.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_COLUMNS = 2048,
    MIN_WINDOW = 256,
    MAX_WINDOW = 8192
};

#define WINDOW_SECONDS 0.04
#define LOUDEST 1e12F /* its power still fits a float */

struct rb_spectrogram {
    double rate;
    size_t channels;
    uint64_t frames;
    bool ended;

    rb_spectrum spectrum;
    float *recent; /* a window's length of each channel */
    size_t filled; /* frames in `recent` */
    size_t hop;

    float *power;      /* of each column's bins */
    size_t columns;    /* that are complete */
    size_t per_column; /* windows */
    size_t gathered;   /* windows in the column after those */
};

rb_spectrogram *rb_spectrogram_new(double rate, size_t channels, rowband_error *error)
{
    size_t size =
        rb_next_power_of_two((size_t)rb_clamp(rate * WINDOW_SECONDS, MIN_WINDOW, MAX_WINDOW));
    rb_spectrogram *made = calloc(1, sizeof *made);
    if (made) {
        /* The first window is centred on the first frame. */
        *made = (rb_spectrogram){.rate = rate,
                                 .channels = channels,
                                 .recent = calloc(size * channels, sizeof(float)),
                                 .filled = size / 2,
                                 .hop = size / 32,
                                 .power = calloc(MAX_COLUMNS * (size / 2 + 1), sizeof(float)),
                                 .per_column = 1};
    }
    if (!made || !made->recent || !made->power ||
        !rb_spectrum_init_windowed(&made->spectrum, size, RB_WINDOW_NUTTALL, error)) {
        rb_spectrogram_free(made);
        rb_fail_memory(error);
        return NULL;
    }
    return made;
}

void rb_spectrogram_free(rb_spectrogram *spectrogram)
{
    if (!spectrogram)
        return;
    rb_spectrum_clear(&spectrogram->spectrum);
    free(spectrogram->recent);
    free(spectrogram->power);
    free(spectrogram);
}

/* While windows overlap by more than three quarters, every other one can go. After that they are
 * averaged, so that no click falls between two. */
static void merge_columns(rb_spectrogram *self)
{
    size_t bins = self->spectrum.bins;
    bool thins = self->hop < self->spectrum.size / 4;
    for (size_t column = 0; column < MAX_COLUMNS / 2; column++) {
        const float *pair = self->power + 2 * column * bins;
        for (size_t bin = 0; bin < bins; bin++)
            self->power[column * bins + bin] =
                thins ? pair[bin] : (pair[bin] + pair[bins + bin]) / 2;
    }
    self->columns = MAX_COLUMNS / 2;
    memset(self->power + self->columns * bins, 0, self->columns * bins * sizeof(float));
    if (thins)
        self->hop *= 2;
    else
        self->per_column *= 2;
}

static void analyse_window(rb_spectrogram *self)
{
    rb_spectrum *spectrum = &self->spectrum;
    float *column = self->power + self->columns * spectrum->bins;
    float weight = 1 / (float)(self->channels * self->per_column);
    self->filled = spectrum->size - self->hop;
    for (size_t channel = 0; channel < self->channels; channel++) {
        float *recent = self->recent + channel * spectrum->size;
        rb_spectrum_of_sound(spectrum, recent, 1);
        memmove(recent, recent + self->hop, self->filled * sizeof(float));
        for (size_t bin = 0; bin < spectrum->bins; bin++)
            column[bin] += weight * spectrum->power[bin];
    }
    if (++self->gathered < self->per_column)
        return;
    self->gathered = 0;
    if (++self->columns == MAX_COLUMNS)
        merge_columns(self);
}

/* NULL is silence. */
static void add_frame(rb_spectrogram *self, const float *frame)
{
    for (size_t channel = 0; channel < self->channels; channel++) {
        bool usable = frame && fabsf(frame[channel]) <= LOUDEST;
        self->recent[channel * self->spectrum.size + self->filled] = usable ? frame[channel] : 0;
    }
    if (++self->filled == self->spectrum.size)
        analyse_window(self);
}

void rb_spectrogram_add(rb_spectrogram *spectrogram, const float *frames, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_frame(spectrogram, frames + i * spectrogram->channels);
    spectrogram->frames += count;
}

static void end_stream(rb_spectrogram *self)
{
    if (self->ended)
        return;
    self->ended = true;
    for (size_t i = 0; i < self->spectrum.size || self->gathered > 0; i++)
        add_frame(self, NULL);
}

void rb_spectrogram_levels(rb_spectrogram *spectrogram, double seconds, size_t columns,
                           const rb_plot_axis *frequency, size_t rows, float *db)
{
    end_stream(spectrogram);
    size_t bins = spectrogram->spectrum.bins;
    float *mean = spectrogram->spectrum.power;
    double stored_per_column = seconds * spectrogram->rate / (double)columns /
                               (double)(spectrogram->hop * spectrogram->per_column);
    for (size_t column = 0; column < columns; column++) {
        size_t first = (size_t)lround((double)column * stored_per_column);
        size_t end = rb_max((size_t)lround((double)(column + 1) * stored_per_column), first + 1);
        float weight = 1 / (float)(end - first);
        memset(mean, 0, bins * sizeof *mean);
        for (size_t stored = first; stored < rb_min(end, spectrogram->columns); stored++) {
            for (size_t bin = 0; bin < bins; bin++)
                mean[bin] += weight * spectrogram->power[stored * bins + bin];
        }
        rb_levels_along(frequency, mean, bins, spectrogram->rate, rows, db + column * rows);
    }
}

enum {
    PANEL_WIDTH = 600,
    PANEL_HEIGHT = 170,
    HEADING = 24,
    ROW_HEIGHT = RB_MARGIN_TOP + PANEL_HEIGHT + RB_MARGIN_BOTTOM,
    COLUMNS = PANEL_WIDTH * RB_PIXELS_PER_POINT,
    ROWS = PANEL_HEIGHT * RB_PIXELS_PER_POINT,
    CELLS = COLUMNS * ROWS
};

static void draw_pair(const rb_figure *figure, rb_spectrogram *const pair[2], float *db)
{
    double rate = pair[0]->rate;
    double seconds = fmax(fmax((double)pair[0]->frames, (double)pair[1]->frames), 1) / rate;
    rb_panel panel = {.figure = figure,
                      .left = RB_MARGIN_LEFT,
                      .width = PANEL_WIDTH,
                      .height = PANEL_HEIGHT,
                      .x = rb_time_axis(seconds),
                      .y = rb_frequency_axis(rate)};
    for (size_t i = 0; i < 2; i++)
        rb_spectrogram_levels(pair[i], seconds, COLUMNS, &panel.y, ROWS, db + i * CELLS);
    rb_legend legend = rb_level_legend("Level (dBFS)", db, (size_t)2 * CELLS, 100);
    for (size_t i = 0; i < 2; i++) {
        panel.top = (double)(HEADING + RB_MARGIN_TOP + i * ROW_HEIGHT);
        panel.title = i == 0 ? "Before" : "After";
        rb_panel_heat(&panel, db + i * CELLS, COLUMNS, ROWS, &legend);
        rb_panel_colour_bar(&panel, &legend);
        rb_panel_frame(&panel);
    }
}

bool rb_spectrogram_plot(rb_spectrogram *before, rb_spectrogram *after, const char *title,
                         const char *path, rowband_error *error)
{
    float *db = calloc((size_t)2 * CELLS, sizeof *db);
    if (!db)
        return rb_fail_memory(error);
    rb_figure *figure = rb_figure_new(path, RB_MARGIN_LEFT + PANEL_WIDTH + RB_MARGIN_RIGHT,
                                      HEADING + 2 * ROW_HEIGHT, error);
    if (figure) {
        rb_figure_text(figure, RB_MARGIN_LEFT, 15,
                       (rb_text_style){.size = 12, .bold = true, .room = PANEL_WIDTH}, title);
        draw_pair(figure, (rb_spectrogram *const[]){before, after}, db);
    }
    bool saved = figure && rb_figure_save(figure, error);
    rb_figure_free(figure);
    free(db);
    return saved;
}
