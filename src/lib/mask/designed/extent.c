#include "mask/designed/extent.h"

#include <stdlib.h>

rb_tap_extent rb_extent_heard(const float *taps, size_t count, double negligible)
{
    size_t start = 0, end = count;
    for (double lost = 0; end > 1; end--)
        if ((lost += (double)taps[end - 1] * taps[end - 1]) > negligible / 2)
            break;
    for (double lost = 0; start + 1 < end; start++)
        if ((lost += (double)taps[start] * taps[start]) > negligible / 2)
            break;
    return (rb_tap_extent){start, end - start};
}

rb_bank *rb_bank_of_extents(size_t taps, const rb_tap_extent *extents, size_t columns,
                            rowband_error *error)
{
    size_t *starts = malloc(2 * columns * sizeof *starts);
    if (!starts) {
        rb_fail_memory(error);
        return NULL;
    }
    size_t *lengths = starts + columns;
    bool any_late = false, any_short = false;
    for (size_t column = 0; column < columns; column++) {
        starts[column] = extents[column].start;
        lengths[column] = extents[column].count;
        any_late |= starts[column] > 0;
        any_short |= lengths[column] < taps;
    }
    rb_bank *bank =
        any_short ? rb_bank_new_ragged(taps, columns, 1, any_late ? starts : NULL, lengths, error)
                  : rb_bank_new(taps, columns, 1, taps, error);
    free(starts);
    return bank;
}
