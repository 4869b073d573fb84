#include "mask/designed/image.h"

#include "base/numbers.h"

#include <png.h>
#include <stdlib.h>

/* A painting has hard edges, which no length resolves; this is 43 ms. */
static const size_t max_auto_taps_taps = 2047;

typedef struct picture {
    const rb_image_mask *mask;
    size_t width, height;
    png_byte (*pixels)[4]; /* red, green, blue and alpha, from the top left */
} picture;

static bool fail_png(const png_image *png, const char *path, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID, "%s cannot be read as a PNG picture: %s", path,
                   png->message);
}

static bool read_pixels(png_image *png, picture *image, rowband_error *error)
{
    const char *path = image->mask->path;
    if (!png_image_begin_read_from_file(png, path))
        return fail_png(png, path, error);
    if (png->width > RB_MAX_IMAGE_SIDE || png->height > RB_MAX_IMAGE_SIDE)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "%s is %u x %u pixels; the limit is %d each way, so scale it down", path,
                       png->width, png->height, RB_MAX_IMAGE_SIDE);
    image->width = png->width;
    image->height = png->height;
    image->pixels = calloc(image->width * image->height, sizeof *image->pixels);
    if (!image->pixels)
        return rb_fail_memory(error);
    png->format = PNG_FORMAT_RGBA;
    /* Else a 16-bit grey would mean another gain than the 8-bit grey that looks the same. */
    png->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    return png_image_finish_read(png, NULL, image->pixels, 0, NULL) || fail_png(png, path, error);
}

/* Rec. 709 luma, over black. */
static double brightness(const picture *image, size_t x, size_t rows_up)
{
    const png_byte *pixel = image->pixels[(image->height - 1 - rows_up) * image->width + x];
    return (0.2126 * pixel[0] + 0.7152 * pixel[1] + 0.0722 * pixel[2]) * pixel[3] / (255 * 255);
}

static bool evaluate(void *context, double position, rb_gains *gains, rowband_error *error)
{
    (void)error;
    const picture *image = context;
    size_t x = (size_t)lround(position * (double)(image->width - 1));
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
    png_image png = {.version = PNG_IMAGE_VERSION};
    picture image = {.mask = mask};
    rb_bank *bank = NULL;
    if (read_pixels(&png, &image, target->error)) {
        rb_magnitude_mask magnitude = {.response = {evaluate, &image, image.width - 1, false},
                                       .phase = mask->phase,
                                       .taps = mask->taps,
                                       .max_auto_taps = max_auto_taps_taps,
                                       .may_blur = true};
        bank = rb_magnitude_columns(&magnitude, image.width, target);
    }
    png_image_free(&png);
    free(image.pixels);
    return bank;
}
