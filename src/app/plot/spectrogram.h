/* A spectrogram of a stream of any length, in a few megabytes. */
#ifndef RB_PLOT_SPECTROGRAM_H
#define RB_PLOT_SPECTROGRAM_H

#include "plot/panel.h"

typedef struct rb_spectrogram rb_spectrogram;

/* NULL on failure. */
rb_spectrogram *rb_spectrogram_new(double rate, size_t channels, rowband_error *error);
void rb_spectrogram_free(rb_spectrogram *spectrogram);

/* Takes any number of interleaved frames. The picture shows the channels' mean power. */
void rb_spectrogram_add(rb_spectrogram *spectrogram, const float *frames, size_t count);

/* Writes db[column * rows + row] for `columns` equal steps from 0 to `seconds`, and `rows` along
 * `frequency`. A full-scale sine is 0 dB. It ends the stream: add no frames afterwards. */
void rb_spectrogram_levels(rb_spectrogram *spectrogram, double seconds, size_t columns,
                           const rb_plot_axis *frequency, size_t rows, float *db);

/* Saves a render's input and output, one above the other on the same scales, and ends both
 * streams. rb_figure_check_path() tells beforehand whether `path` will do. */
bool rb_spectrogram_plot(rb_spectrogram *before, rb_spectrogram *after, const char *title,
                         const char *path, rowband_error *error);

#endif
