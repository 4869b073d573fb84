/* Masks painted as pictures: position across, log frequency up, and brightness for gain. */
#ifndef RB_MASK_DESIGNED_IMAGE_H
#define RB_MASK_DESIGNED_IMAGE_H

#include "mask/designed/magnitude.h"

#define RB_MAX_IMAGE_SIDE 4096

typedef struct rb_image_mask {
    const char *path;       /* of a PNG file */
    double low_hz, high_hz; /* of the bottom and top rows */
    rb_phase phase;
    size_t taps; /* 0 to have them chosen */
} rb_image_mask;

/* A column for each column of pixels. NULL on failure. */
rb_bank *rb_image_bank(const rb_image_mask *mask, const rb_target *target);

#endif
