/* What a designer works to. */
#ifndef RB_MASK_DESIGNED_TARGET_H
#define RB_MASK_DESIGNED_TARGET_H

#include "base/warnings.h"

typedef struct rb_bank_size {
    size_t taps, columns, bytes;
    bool is_tiled;
} rb_bank_size;

typedef struct rb_target {
    double rate;
    double error_db;  /* of interpolation, against a new design at the same position */
    size_t max_bytes; /* of the bank */
    rb_warnings *warnings;
    rowband_error *error;

    /* If not NULL, the designer only estimates the bank's size, which is quick, and returns a
     * stand-in of one column. */
    rb_bank_size *forecast;
} rb_target;

#endif
