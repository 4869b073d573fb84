/* A bank: the columns that a position moves through. Every mask source makes one, and it is all
 * that the engine knows of them. */
#ifndef RB_MASK_BANK_H
#define RB_MASK_BANK_H

#include "base/error.h"

typedef enum rb_interpolation {
    RB_NEAREST,
    RB_LINEAR,
    RB_CUBIC
} rb_interpolation;

typedef enum rb_edge {
    RB_HOLD,
    RB_WRAP
} rb_edge;

/* A column of a ragged bank. */
typedef struct rb_stored {
    size_t offset, length, stride; /* in floats */
} rb_stored;

typedef struct rb_bank {
    size_t taps, columns, channels;
    size_t origin; /* the tap that means no delay */
    rb_interpolation interpolation;
    rb_edge edge;

    /* 0 for a plain bank. Otherwise positions 0..1 are cut into this many equal pieces, each with
     * columns / pieces columns of its own: evenly spaced from its start to its end, and one more
     * beyond either. Cubic interpolation then keeps its order at the ends, and at the kinks of a
     * design between pieces. */
    size_t pieces;

    /* A column stores `width` taps from tap starts[column], and is zero elsewhere. `starts` is NULL
     * when the width is all the taps; a moving delay needs only a narrow window. */
    size_t width;
    size_t *starts;

    size_t stride; /* floats from one stored row to the next; the padding is zero */
    float *values;
    bool
        borrowed; /* the values are a caller's: never written or freed, and not padded or aligned */

    /* NULL unless the bank is ragged: each column then stores only as many taps as it needs, from
     * its start. `width` and `stride` are those of the longest, and `starts` may be NULL. */
    rb_stored *stored;
} rb_bank;

/* A zeroed bank with origin 0, linear interpolation and a held edge. If width < taps, the caller
 * fills in `starts`. A size past the limits is refused before anything is allocated. */
rb_bank *rb_bank_new(size_t taps, size_t columns, size_t channels, size_t width,
                     rowband_error *error);
/* The same, but not zeroed: the caller writes every row in full, with its padding. */
rb_bank *rb_bank_new_unfilled(size_t taps, size_t columns, size_t channels, rowband_error *error);
/* A zeroed bank that is ragged: column c stores lengths[c] taps, at least one, from tap starts[c].
 * With no `starts`, all begin at tap 0. Every row is aligned, and padded to RB_ALIGNMENT. */
rb_bank *rb_bank_new_ragged(size_t taps, size_t columns, size_t channels, const size_t *starts,
                            const size_t *lengths, rowband_error *error);
/* A plain bank over rows of `taps` values, in the order of rb_bank_row(), which outlive it. */
rb_bank *rb_bank_borrow(const float *values, size_t taps, size_t columns, size_t channels,
                        rowband_error *error);
void rb_bank_free(rb_bank *bank);

/* Keeps `taps` taps from `first` on, with zeros beyond those it has, and the same tap as its
 * origin. For a bank that is neither windowed nor ragged. Unless it grows, nothing is allocated. */
bool rb_bank_reframe(rb_bank *bank, int64_t first, size_t taps, rowband_error *error);

size_t rb_bank_bytes(const rb_bank *bank);

/* How many taps a column stores, from its start. */
static inline size_t rb_bank_length(const rb_bank *bank, size_t column)
{
    return bank->stored ? bank->stored[column].length : bank->width;
}

/* That, with the zeros that pad each of its rows. */
static inline size_t rb_bank_stride(const rb_bank *bank, size_t column)
{
    return bank->stored ? bank->stored[column].stride : bank->stride;
}

/* The stored taps of one column and channel. */
static inline float *rb_bank_row(const rb_bank *bank, size_t column, size_t channel)
{
    if (bank->stored)
        return bank->values + bank->stored[column].offset + channel * bank->stored[column].stride;
    return bank->values + (column * bank->channels + channel) * bank->stride;
}

static inline size_t rb_bank_start(const rb_bank *bank, size_t column)
{
    return bank->starts ? bank->starts[column] : 0;
}

/* Any tap of a column, stored or not. */
static inline float rb_bank_tap(const rb_bank *bank, size_t column, size_t channel, size_t tap)
{
    size_t stored = tap - rb_bank_start(bank, column);
    return stored < rb_bank_length(bank, column) ? rb_bank_row(bank, column, channel)[stored] : 0;
}

/* Adds `weight` times taps first..first + count - 1 of a column to `out`. */
void rb_bank_add(const rb_bank *bank, size_t column, size_t channel, size_t first, size_t count,
                 float weight, float *out);

/* The columns that a position touches. A column may come twice at a held edge. */
typedef struct rb_column_weights {
    size_t count;
    size_t column[4];
    double weight[4];
} rb_column_weights;

/* The column coordinate u of a finite position. */
double rb_bank_coordinate(const rb_bank *bank, double position);
/* The same for many, in place. */
void rb_bank_coordinates(const rb_bank *bank, double *positions, size_t count);
rb_column_weights rb_bank_weights(const rb_bank *bank, double coordinate);

/* The column that stands for any index, by the bank's edge. */
size_t rb_bank_resolve(const rb_bank *bank, int64_t index);

/* Columns that one position can touch. */
static inline size_t rb_bank_rows(const rb_bank *bank)
{
    return bank->interpolation == RB_CUBIC ? 4 : bank->interpolation == RB_LINEAR ? 2 : 1;
}

/* Writes all the taps of the mask at a position. */
void rb_bank_mask(const rb_bank *bank, size_t channel, double position, float *taps);

#endif
