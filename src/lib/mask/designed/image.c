#include "mask/designed/image.h"

#include "base/numbers.h"

#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A painting has hard edges, which no length resolves; this is 43 ms. */
static const size_t max_auto_taps = 2047;

enum {
    PIXEL_BYTES = 8 /* red, green, blue and alpha, of 16 bits each, the high byte first */
};

typedef struct picture {
    const rb_image_mask *mask;
    rowband_error *error;
    size_t width, height;
    png_byte *pixels; /* from the top left */
} picture;

static void fail_png(png_structp png, png_const_charp message)
{
    const picture *image = png_get_error_ptr(png);
    rb_fail(image->error, ROWBAND_ERROR_INVALID, "%s cannot be read as a PNG picture: %s",
            image->mask->path, message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

/* A sample is a gain, not light, so it is taken as it is stored: with all its bits, and whatever
 * the file says of gamma. libpng's simpler calls do neither. */
static bool decode(png_structp png, png_infop info, picture *image)
{
    png_read_info(png, info);
    image->width = png_get_image_width(png, info);
    image->height = png_get_image_height(png, info);
    if (image->width > RB_MAX_IMAGE_SIDE || image->height > RB_MAX_IMAGE_SIDE)
        return rb_fail(image->error, ROWBAND_ERROR_LIMIT,
                       "%s is %zu x %zu pixels; the limit is %d each way, so scale it down",
                       image->mask->path, image->width, image->height, RB_MAX_IMAGE_SIDE);
    png_set_expand_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    image->pixels = calloc(image->width * image->height, PIXEL_BYTES);
    if (!image->pixels)
        return rb_fail_memory(image->error);
    for (int pass = 0; pass < passes; pass++)
        for (size_t row = 0; row < image->height; row++)
            png_read_row(png, image->pixels + row * image->width * PIXEL_BYTES, NULL);
    return true;
}

static bool try_decoding(png_structp png, png_infop info, FILE *file, picture *image)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, file);
    return decode(png, info, image);
}

static bool read_pixels(picture *image)
{
    FILE *file = fopen(image->mask->path, "rbe");
    if (!file)
        return rb_fail(image->error, ROWBAND_ERROR_FILE, "%s cannot be read: %s", image->mask->path,
                       strerror(errno));
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, image, fail_png, ignore_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok = info ? try_decoding(png, info, file, image) : rb_fail_memory(image->error);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return ok;
}

/* Rec. 709 luma, over black. */
static double brightness(const picture *image, size_t x, size_t rows_up)
{
    const png_byte *bytes =
        image->pixels + ((image->height - 1 - rows_up) * image->width + x) * PIXEL_BYTES;
    double pixel[4];
    for (size_t i = 0; i < RB_COUNT(pixel); i++)
        pixel[i] = (double)(bytes[2 * i] << 8 | bytes[2 * i + 1]) / UINT16_MAX;
    return (0.2126 * pixel[0] + 0.7152 * pixel[1] + 0.0722 * pixel[2]) * pixel[3];
}

static bool evaluate(void *context, rb_setting point, rb_gain_table *gains, rowband_error *error)
{
    (void)error;
    const picture *image = context;
    size_t x = (size_t)lround(point.along * (double)(image->width - 1));
    double top = (double)(image->height - 1);
    double rows_per_neper = top / log(image->mask->high_hz / image->mask->low_hz);
    for (size_t i = 0; i < gains->count; i++) {
        double up = rb_clamp(rows_per_neper * log(gains->hz[i] / image->mask->low_hz), 0, top);
        size_t row = (size_t)up;
        double below = brightness(image, x, row);
        double above = brightness(image, x, rb_min(row + 1, image->height - 1));
        gains->gain[i] = below + (above - below) * (up - (double)row);
    }
    return true;
}

rb_bank *rb_image_bank(const rb_image_mask *mask, const rb_target *target)
{
    picture image = {.mask = mask, .error = target->error};
    rb_bank *bank = NULL;
    if (read_pixels(&image)) {
        rb_magnitude_mask magnitude = {
            .response = {.evaluate = evaluate, .context = &image, .pieces = image.width - 1},
            .phase = mask->phase,
            .taps = mask->taps,
            .max_auto_taps = max_auto_taps,
            .may_blur = true};
        bank = rb_magnitude_columns(&magnitude, image.width, target);
    }
    free(image.pixels);
    return bank;
}
