#include "base/numbers.h"
#include "mask/masks.h"
#include "support/command.h"
#include "support/suite.h"

#include <png.h>
#include <unistd.h>

static void save_png(png_uint_32 width, png_uint_32 height, png_uint_32 format, const void *pixels)
{
    png_image png = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = format};
    ck_assert(png_image_write_to_file(&png, "a.png", 0, pixels, 0, NULL));
}

START_TEST(position_runs_across_and_log_frequency_up)
{
    static const double rates[] = {16000, 48000, 96000};
    static const png_byte rows[] = {51, 255, /* 4000 Hz */ 255, 102 /* 1000 Hz */};
    save_png(2, 2, PNG_FORMAT_GRAY, rows);
    rb_design *design = design_mask("image: a.png, frequencies: [1000, 4000]", rates[_i]);
    static const struct {
        double position, hz, gain;
    } points[] = {{0, 200, 1},    {0, 2000, 0.6}, {0, 7000, 0.2},   {1, 200, 0.4},
                  {1, 2000, 0.7}, {1, 7000, 1},   {0.25, 200, 0.85}};
    for (size_t i = 0; i < RB_COUNT(points); i++)
        ck_assert_double_eq_tol(cabs(response_at(design, 0, points[i].position, points[i].hz)),
                                points[i].gain, 0.005);
    rb_design_release(design);
}
END_TEST

START_TEST(colours_count_by_their_luma_and_clear_is_black)
{
    static const png_byte pixels[] = {0, 255, 0, 255, 255, 255, 255, 51, 255, 255, 255, 0};
    static const double gains[] = {0.7152, 0.2, 0};
    save_png(3, 1, PNG_FORMAT_RGBA, pixels);
    rb_design *design = design_mask(_i ? "image: a.png, phase: minimum" : "image: a.png", 48000);
    for (size_t i = 0; i < RB_COUNT(gains); i++)
        ck_assert_double_eq_tol(cabs(response_at(design, 0, (double)i / 2, 1000)), gains[i], 1e-5);
    rb_design_release(design);
}
END_TEST

/* Stripes of grey: the even columns have `value`, and the odd ones have half of it. */
static void save_deep_png(unsigned value, int interlace, double gamma)
{
    enum {
        SIDE = 9
    };
    png_byte pixels[SIDE][2 * SIDE];
    png_bytep rows[SIDE];
    for (size_t y = 0; y < SIDE; y++) {
        rows[y] = pixels[y];
        for (size_t x = 0; x < SIDE; x++)
            png_save_uint_16(rows[y] + 2 * x, value >> x % 2);
    }
    FILE *file = fopen("a.png", "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, SIDE, SIDE, 16, PNG_COLOR_TYPE_GRAY, interlace,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (gamma > 0)
        png_set_gAMA(png, info, gamma);
    png_set_rows(png, info, rows);
    png_write_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(file);
}

START_TEST(sixteen_bits_are_read_as_stored)
{
    unsigned value = _i % 2 ? 66 : 40000;
    save_deep_png(value, _i / 2 % 2 ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, _i / 4 ? 1 : 0);
    rb_design *design = design_mask("image: a.png", 48000);
    for (unsigned x = 0; x < 9; x++)
        ck_assert_double_eq_tol(gain_db_at(design, 0, x / 8.0, 1000),
                                rb_to_db((value >> x % 2) / 65535.0), 0.01);
    rb_design_release(design);
}
END_TEST

START_TEST(pictures_that_cannot_be_used_are_refused)
{
    static const png_byte row[5000];
    rowband_error error;
    save_png(5000, 1, PNG_FORMAT_GRAY, row);
    ck_assert_ptr_null(try_design("image: a.png", 48000, -90, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_LIMIT);
    assert_contains(error.message, "5000 x 1");

    save_png(50, 100, PNG_FORMAT_GRAY, row);
    ck_assert_ptr_null(try_design("image: a.png, frequencies: [900, 100]", 48000, -90, &error));
    assert_contains(error.message, "must rise");

    ck_assert_int_eq(truncate("a.png", 60), 0);
    ck_assert_ptr_null(try_design("image: a.png", 48000, -90, &error));
    assert_contains(error.message, "cannot be read as a PNG");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, position_runs_across_and_log_frequency_up, 0, 3);
    tcase_add_loop_test(tests, colours_count_by_their_luma_and_clear_is_black, 0, 2);
    tcase_add_loop_test(tests, sixteen_bits_are_read_as_stored, 0, 8);
    tcase_add_test(tests, pictures_that_cannot_be_used_are_refused);
}
