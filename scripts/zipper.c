/* Draws the README's picture: a tone through one low-pass sweep, made in three ways.
 * Usage: zipper_picture FILE */
#include "base/numbers.h"
#include "plot/spectrogram.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RATE = 48000,
    BLOCK = 256,
    LEAD_IN = RATE / 2, /* a cycle of the sweep either side, so that the tone's ends do not show */
    SHOWN = RATE,
    FRAMES = SHOWN + 2 * LEAD_IN,
    WIDTH = 205,
    HEIGHT = 170,
    GAP = 10,
    HEADING = 4,
    COLUMNS = WIDTH * RB_PIXELS_PER_POINT,
    ROWS = HEIGHT * RB_PIXELS_PER_POINT
};

#define SWEEP_HERTZ 2.0
#define TONE_HERTZ 1000.0

static const char sweep[] = "rowband: 1\n"
                            "form: comb\n"
                            "mask: {shape: lowpass, cutoff: [300, 6000], phase: minimum}\n";

/* With `hold` frames at each position, taken from `ahead` frames on. */
static void render(rowband_engine *engine, size_t hold, size_t ahead, float *out)
{
    static double positions[FRAMES];
    for (size_t n = 0; n < FRAMES; n++) {
        size_t frame = n - n % hold + ahead;
        positions[n] = 0.5 - 0.5 * cos(2 * RB_PI * SWEEP_HERTZ * (double)frame / RATE);
        out[n] = (float)sin(2 * RB_PI * TONE_HERTZ * (double)n / RATE);
    }
    rowband_engine_reset(engine, 0);
    rowband_engine_process_at(engine, out, positions, out, FRAMES);
}

/* A comb mask that holds for a block is exactly a convolver that switches its filter each block. */
static void render_switched(rowband_engine *engine, float *out)
{
    render(engine, BLOCK, BLOCK / 2, out);
}

static void render_crossfaded(rowband_engine *engine, float *out)
{
    static float next[FRAMES];
    render(engine, BLOCK, 0, out);
    render(engine, BLOCK, BLOCK, next);

    /* The blocks come out late by the latency, and each fade must keep in step with its block. */
    size_t latency = rowband_engine_latency(engine);
    for (size_t n = latency; n < FRAMES; n++)
        out[n] += (next[n] - out[n]) * (float)((n - latency) % BLOCK) / BLOCK;
}

static void render_exact(rowband_engine *engine, float *out)
{
    render(engine, 1, 0, out);
}

static const struct way {
    const char *title;
    void (*render)(rowband_engine *engine, float *out);
} ways[] = {{"A new filter every block", render_switched},
            {"Crossfaded every block", render_crossfaded},
            {"rowband: a new one every sample", render_exact}};

static bool draw_way(const rb_figure *figure, rowband_engine *engine, size_t index,
                     rowband_error *error)
{
    static float sound[FRAMES];
    static float db[2 * COLUMNS * ROWS];
    rb_spectrogram *spectrogram = rb_spectrogram_new(RATE, 1, error);
    if (!spectrogram)
        return false;
    rb_panel panel = {.figure = figure,
                      .left = (double)(RB_MARGIN_LEFT + index * (WIDTH + GAP)),
                      .top = HEADING + RB_MARGIN_TOP,
                      .width = WIDTH,
                      .height = HEIGHT,
                      .title = ways[index].title,
                      .x = rb_time_axis(0.999 * SHOWN / RATE),
                      .y = {index ? NULL : "Frequency (Hz)", 100, 20000, RB_SCALE_LOG}};
    ways[index].render(engine, sound);
    rb_spectrogram_add(spectrogram, sound, FRAMES);
    rb_spectrogram_levels(spectrogram, (double)FRAMES / RATE, (size_t)2 * COLUMNS, &panel.y, ROWS,
                          db);
    rb_spectrogram_free(spectrogram);

    rb_legend legend = {RB_MAP_LEVEL, {"Level (dBFS)", -100, 0, RB_SCALE_LINEAR}};
    rb_panel_heat(&panel, db + COLUMNS / 2 * ROWS, COLUMNS, ROWS, &legend);
    if (index + 1 == RB_COUNT(ways))
        rb_panel_colour_bar(&panel, &legend);
    rb_panel_frame(&panel);
    return true;
}

static bool draw(rowband_engine *engine, const char *path, rowband_error *error)
{
    size_t width = RB_MARGIN_LEFT + RB_COUNT(ways) * (WIDTH + GAP) - GAP + RB_MARGIN_RIGHT;
    rb_figure *figure = rb_figure_new(path, (double)width,
                                      HEADING + RB_MARGIN_TOP + HEIGHT + RB_MARGIN_BOTTOM, error);
    bool good = figure != NULL;
    for (size_t i = 0; good && i < RB_COUNT(ways); i++)
        good = draw_way(figure, engine, i, error);
    good = good && rb_figure_save(figure, error);
    rb_figure_free(figure);
    return good;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: zipper_picture FILE\n");
        return 2;
    }
    rowband_error error;
    rowband_preset *preset = rowband_preset_parse(sweep, sizeof sweep - 1, NULL, &error);
    rowband_engine *engine = preset ? rowband_engine_new(preset, RATE, 1, NULL, &error) : NULL;
    bool good = engine && draw(engine, argv[1], &error);
    if (!good)
        fprintf(stderr, "zipper_picture: %s\n", error.message);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
