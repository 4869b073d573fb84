#include "mask/bank.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/memory_room.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

static size_t stride_for(size_t width)
{
    /* Padding a row of a few taps to a cache line would multiply the bank's size. */
    size_t line = RB_ALIGNMENT / sizeof(float);
    return width < line ? width : rb_round_up(width, line);
}

static bool check_size(size_t taps, size_t columns, size_t channels, size_t width,
                       rowband_error *error)
{
    if (taps == 0 || columns == 0 || channels == 0 || width == 0 || width > taps)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "a mask needs at least one tap and column");
    if (taps > RB_MAX_TAPS)
        return rb_fail(error, ROWBAND_ERROR_LIMIT, "the mask has %zu taps; the limit is %zu", taps,
                       RB_MAX_TAPS);
    if (columns > RB_MAX_COLUMNS)
        return rb_fail(error, ROWBAND_ERROR_LIMIT, "the mask has %zu columns; the limit is %zu",
                       columns, RB_MAX_COLUMNS);
    if (channels > RB_MAX_CHANNELS)
        return rb_fail(error, ROWBAND_ERROR_LIMIT, "the mask has %zu channels; the limit is %d",
                       channels, RB_MAX_CHANNELS);
    return true;
}

/* `width` is the mean, in a ragged bank. */
static bool check_bytes(size_t width, size_t columns, size_t channels, rowband_error *error)
{
    double bytes = (double)stride_for(width) * (double)(columns * channels) * sizeof(float);
    if (bytes > (double)RB_MAX_BANK_BYTES)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "the mask needs %.0f MB (%zu taps x %zu columns x %zu channels); the limit "
                       "is %zu MB, so use fewer taps or columns",
                       ceil(bytes / (1 << 20)), width, columns, channels, RB_MAX_BANK_BYTES >> 20);
    return true;
}

static bool check_room(size_t floats, rowband_error *error)
{
    return rb_check_room("the mask", (double)floats * sizeof(float), 0, error);
}

static rb_bank *new_bank(size_t taps, size_t columns, size_t channels, size_t width,
                         void *(*allocate)(size_t, size_t), rowband_error *error)
{
    if (!check_size(taps, columns, channels, width, error) ||
        !check_bytes(width, columns, channels, error) ||
        !check_room(width * columns * channels, error))
        return NULL;
    rb_bank *bank = malloc(sizeof *bank);
    if (bank) {
        *bank = (rb_bank){.taps = taps,
                          .columns = columns,
                          .channels = channels,
                          .interpolation = RB_LINEAR,
                          .edge = RB_HOLD,
                          .width = width,
                          .stride = stride_for(width)};
        bank->values = allocate(columns * channels * bank->stride, sizeof(float));
        if (width < taps)
            bank->starts = calloc(columns, sizeof *bank->starts);
        if (bank->values && (bank->starts || width == taps))
            return bank;
    }
    rb_bank_free(bank);
    rb_fail_memory(error);
    return NULL;
}

rb_bank *rb_bank_new(size_t taps, size_t columns, size_t channels, size_t width,
                     rowband_error *error)
{
    return new_bank(taps, columns, channels, width, rb_aligned_calloc, error);
}

rb_bank *rb_bank_new_unfilled(size_t taps, size_t columns, size_t channels, rowband_error *error)
{
    return new_bank(taps, columns, channels, taps, rb_aligned_malloc, error);
}

rb_bank *rb_bank_borrow(const float *values, size_t taps, size_t columns, size_t channels,
                        rowband_error *error)
{
    if (!check_size(taps, columns, channels, taps, error) ||
        !check_bytes(taps, columns, channels, error))
        return NULL;
    rb_bank *bank = malloc(sizeof *bank);
    if (!bank) {
        rb_fail_memory(error);
        return NULL;
    }
    *bank = (rb_bank){.taps = taps,
                      .columns = columns,
                      .channels = channels,
                      .interpolation = RB_LINEAR,
                      .edge = RB_HOLD,
                      .width = taps,
                      .stride = taps,
                      .values = (float *)values,
                      .borrowed = true};
    return bank;
}

static size_t ragged_floats(const rb_bank *bank)
{
    const rb_stored *last = &bank->stored[bank->columns - 1];
    return last->offset + bank->channels * last->stride;
}

static void lay_out_ragged(rb_bank *bank, const size_t *lengths)
{
    size_t offset = 0;
    for (size_t column = 0; column < bank->columns; column++) {
        size_t stride = rb_round_up(lengths[column], RB_ALIGNMENT / sizeof(float));
        bank->stored[column] = (rb_stored){offset, lengths[column], stride};
        bank->width = rb_max(bank->width, lengths[column]);
        bank->stride = rb_max(bank->stride, stride);
        offset += bank->channels * stride;
    }
}

rb_bank *rb_bank_new_ragged(size_t taps, size_t columns, size_t channels, const size_t *starts,
                            const size_t *lengths, rowband_error *error)
{
    if (!check_size(taps, columns, channels, taps, error))
        return NULL;
    size_t all = 0;
    for (size_t column = 0; column < columns; column++)
        all += lengths[column];
    if (!check_bytes(all / columns, columns, channels, error))
        return NULL;
    rb_bank *bank = malloc(sizeof *bank);
    if (bank) {
        *bank = (rb_bank){.taps = taps,
                          .columns = columns,
                          .channels = channels,
                          .interpolation = RB_LINEAR,
                          .edge = RB_HOLD,
                          .starts = starts ? malloc(columns * sizeof *starts) : NULL,
                          .stored = calloc(columns, sizeof *bank->stored)};
        if (bank->starts)
            memcpy(bank->starts, starts, columns * sizeof *starts);
        if (bank->stored && (bank->starts || !starts)) {
            lay_out_ragged(bank, lengths);
            bank->values = rb_aligned_calloc(ragged_floats(bank), sizeof(float));
        }
        if (bank->values)
            return bank;
    }
    rb_bank_free(bank);
    rb_fail_memory(error);
    return NULL;
}

void rb_bank_free(rb_bank *bank)
{
    if (!bank)
        return;
    if (!bank->borrowed)
        free(bank->values);
    free(bank->starts);
    free(bank->stored);
    free(bank);
}

bool rb_bank_reframe(rb_bank *bank, int64_t first, size_t taps, rowband_error *error)
{
    if (!check_size(taps, bank->columns, bank->channels, taps, error) ||
        !check_bytes(taps, bank->columns, bank->channels, error))
        return false;
    size_t rows = bank->columns * bank->channels, stride = stride_for(taps);
    bool in_place = stride <= bank->stride && !bank->borrowed;
    float *values = in_place ? bank->values : rb_aligned_malloc(rows * stride, sizeof(float));
    if (!values)
        return rb_fail_memory(error);
    size_t lead = first < 0 ? rb_min((size_t)-first, taps) : 0;
    size_t skipped = first > 0 ? rb_min((size_t)first, bank->taps) : 0;
    size_t kept = rb_min(taps - lead, bank->taps - skipped);
    for (size_t row = 0; row < rows; row++) {
        float *out = values + row * stride;
        memmove(out + lead, bank->values + row * bank->stride + skipped, kept * sizeof *out);
        memset(out, 0, lead * sizeof *out);
        memset(out + lead + kept, 0, (stride - lead - kept) * sizeof *out);
    }
    if (!in_place && !bank->borrowed)
        free(bank->values);
    bank->values = values;
    bank->borrowed = false;
    bank->taps = bank->width = taps;
    bank->stride = stride;
    bank->origin = (size_t)((int64_t)bank->origin - first);
    return true;
}

size_t rb_bank_bytes(const rb_bank *bank)
{
    if (bank->stored)
        return ragged_floats(bank) * sizeof(float);
    return bank->columns * bank->channels * bank->stride * sizeof(float);
}

void rb_bank_add(const rb_bank *bank, size_t column, size_t channel, size_t first, size_t count,
                 float weight, float *out)
{
    const float *row = rb_bank_row(bank, column, channel);
    size_t start = rb_bank_start(bank, column);
    size_t end = rb_min(first + count, start + rb_bank_length(bank, column));
    for (size_t tap = rb_max(first, start); tap < end; tap++)
        out[tap - first] += weight * row[tap - start];
}

/* In a bank of pieces with `each` columns, of which the last is `last`. */
static double among_pieces(double share, double last, double each)
{
    double along = share * (last + 1), piece = (int)rb_clamp(along, 0, last);
    return piece * each + 1 + (along - piece) * (each - 3);
}

void rb_bank_coordinates(const rb_bank *bank, double *positions, size_t count)
{
    bool wraps = bank->edge == RB_WRAP;
    size_t pieces = bank->pieces, each = pieces ? (uint32_t)bank->columns / (uint32_t)pieces : 0;
    double span = (double)(bank->columns - !wraps);
    for (size_t n = 0; n < count; n++) {
        double share = wraps ? positions[n] - floor(positions[n]) : rb_clamp(positions[n], 0, 1);
        positions[n] =
            pieces ? among_pieces(share, (double)(pieces - 1), (double)each) : share * span;
    }
}

double rb_bank_coordinate(const rb_bank *bank, double position)
{
    rb_bank_coordinates(bank, &position, 1);
    return position;
}

size_t rb_bank_resolve(const rb_bank *bank, int64_t index)
{
    if (index >= 0 && (size_t)index < bank->columns)
        return (size_t)index;
    if (bank->edge == RB_WRAP)
        return rb_modulo(index, bank->columns);
    return index < 0 ? 0 : bank->columns - 1;
}

rb_column_weights rb_bank_weights(const rb_bank *bank, double coordinate)
{
    int64_t left = (int64_t)floor(coordinate);
    double s = coordinate - (double)left;
    if (bank->interpolation == RB_NEAREST)
        return (rb_column_weights){
            1, {rb_bank_resolve(bank, (int64_t)floor(coordinate + 0.5))}, {1}};
    if (s == 0)
        return (rb_column_weights){1, {rb_bank_resolve(bank, left)}, {1}};
    if (bank->interpolation == RB_LINEAR)
        return (rb_column_weights){
            2, {rb_bank_resolve(bank, left), rb_bank_resolve(bank, left + 1)}, {1 - s, s}};
    return (rb_column_weights){4,
                               {rb_bank_resolve(bank, left - 1), rb_bank_resolve(bank, left),
                                rb_bank_resolve(bank, left + 1), rb_bank_resolve(bank, left + 2)},
                               {-s * (s - 1) * (s - 2) / 6, (s + 1) * (s - 1) * (s - 2) / 2,
                                -(s + 1) * s * (s - 2) / 2, (s + 1) * s * (s - 1) / 6}};
}

void rb_bank_mask(const rb_bank *bank, size_t channel, double position, float *taps)
{
    rb_column_weights columns = rb_bank_weights(bank, rb_bank_coordinate(bank, position));
    memset(taps, 0, bank->taps * sizeof *taps);
    for (size_t i = 0; i < columns.count; i++)
        rb_bank_add(bank, columns.column[i], channel, 0, bank->taps, (float)columns.weight[i],
                    taps);
}
