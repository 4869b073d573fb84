/* Spectrograms, axes, colours and pages. */
#include "plot/spectrogram.h"

#include "base/numbers.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdlib.h>

enum {
    RATE = 6400, /* a bin is 25 Hz */
    COLUMNS = 20,
    ROWS = 640
};

/* The longer streams make the columns thin out, and then merge. */
START_TEST(tones_show_at_their_time_pitch_and_level)
{
    const size_t lengths[] = {RATE, 12 * RATE, 150 * RATE};
    size_t frames = lengths[_i];
    rb_spectrogram *spectrogram = rb_spectrogram_new(RATE, 2, NULL);
    for (size_t n = 0; n < frames; n++) {
        double angle = 2 * RB_PI * (double)n / RATE;
        float sample = (float)(n < frames / 4 ? sin(500 * angle) : 0.1 * sin(2000 * angle));
        rb_spectrogram_add(spectrogram, (float[]){sample, n == 0 ? NAN : -sample}, 1);
    }
    static float db[COLUMNS][ROWS];
    rb_plot_axis axis = {NULL, 2.5, 3202.5, RB_SCALE_LINEAR}; /* row r is at 5 (r + 1) Hz */
    rb_spectrogram_levels(spectrogram, (double)frames / RATE, COLUMNS, &axis, ROWS, db[0]);
    rb_spectrogram_free(spectrogram);
    for (size_t column = 1; column < COLUMNS - 1; column++) {
        if (column == COLUMNS / 4 - 1 || column == COLUMNS / 4)
            continue;
        bool early = column < COLUMNS / 4;
        ck_assert_float_eq_tol(db[column][early ? 99 : 399], early ? 0 : -20, 0.01F);
        ck_assert_float_lt(db[column][early ? 399 : 99], -120);
    }
    ck_assert_float_gt(db[0][99], -3);
    ck_assert_float_gt(db[COLUMNS - 1][399], -23);
}
END_TEST

static const struct {
    rb_plot_axis axis;
    double labels;
    const char *expected;
} axes[] = {
    {{NULL, 20, 20000, RB_SCALE_LOG}, 8, "20 50 100 200 500 1k 2k 5k 10k 20k "},
    {{NULL, 20, 20000, RB_SCALE_LOG}, 4, "100 1k 10k "},
    {{NULL, -0.3, 0.3, RB_SCALE_LINEAR}, 6, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3 "},
    {{NULL, 2.5, -0.5, RB_SCALE_WHOLE}, 8, "0 1 2 "},
    {{NULL, 0, 5000, RB_SCALE_WHOLE}, 3, "0 2k 4k "},
};

START_TEST(ticks_are_round)
{
    rb_tick ticks[RB_MAX_TICKS];
    size_t count = rb_axis_ticks(&axes[_i].axis, axes[_i].labels, ticks);
    char text[200] = "";
    for (size_t i = 0; i < count; i++) {
        if (ticks[i].text[0])
            strcat(strcat(text, ticks[i].text), " ");
    }
    ck_assert_str_eq(text, axes[_i].expected);
}
END_TEST

/* CIE L*, which is not the space that the map was laid out in. */
static double lightness(rb_colour colour)
{
    const double weights[] = {0.0722, 0.7152, 0.2126};
    double luminance = 0;
    for (size_t i = 0; i < 3; i++) {
        double level = (colour >> 8 * i & 255) / 255.0;
        luminance +=
            weights[i] * (level <= 0.04045 ? level / 12.92 : pow((level + 0.055) / 1.055, 2.4));
    }
    return luminance > 0.008856 ? 116 * cbrt(luminance) - 16 : 903.3 * luminance;
}

START_TEST(the_level_map_lightens_evenly)
{
    for (int i = 1; i < 20; i++) {
        double step = lightness(rb_colour_at(RB_MAP_LEVEL, (i + 1) / 20.0)) -
                      lightness(rb_colour_at(RB_MAP_LEVEL, i / 20.0));
        ck_assert_double_eq_tol(step, 4.7, 1.3);
    }
}
END_TEST

static const struct {
    const char *path, *mark;
} formats[] = {{"a.png", "PNG"}, {"a.SVG", "<svg"}, {"a.pdf", "%PDF"}};

START_TEST(any_title_and_an_empty_stream_can_be_saved)
{
    rb_spectrogram *before = rb_spectrogram_new(RATE, 1, NULL);
    rb_spectrogram *after = rb_spectrogram_new(RATE, 1, NULL);
    rowband_error error = {0};
    const char *title = "</svg><script> caf\xe9 \xef\xbf\xbe \xf0\x9f\xbf\xbf \x1b[2J\n";
    ck_assert_msg(rb_spectrogram_plot(before, after, title, formats[_i].path, &error), "%s",
                  error.message);
    char *bytes = load_bytes(formats[_i].path, NULL);
    assert_contains(bytes, formats[_i].mark);
    ck_assert_ptr_null(strstr(bytes, "<script"));
    free(bytes);
    rb_spectrogram_free(before);
    rb_spectrogram_free(after);
}
END_TEST

START_TEST(an_unsaved_figure_leaves_nothing)
{
    rowband_error error = {0};
    ck_assert_ptr_null(rb_figure_new("a.jpg", 10, 10, &error));
    assert_contains(error.message, ".png, .svg or .pdf");
    rb_figure *figure = rb_figure_new("a.pdf", 10, 10, NULL);
    ck_assert_ptr_nonnull(figure);
    rb_figure_free(figure);
    ck_assert_str_eq(run_ok("ls").out, "");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, tones_show_at_their_time_pitch_and_level, 0, 3);
    tcase_add_loop_test(tests, ticks_are_round, 0, RB_COUNT(axes));
    tcase_add_test(tests, the_level_map_lightens_evenly);
    tcase_add_loop_test(tests, any_title_and_an_empty_stream_can_be_saved, 0, RB_COUNT(formats));
    tcase_add_test(tests, an_unsaved_figure_leaves_nothing);
}
