/* The masks that are written out as numbers. Each reader takes the value of its key, and returns
 * NULL on failure. */
#ifndef RB_PRESET_SOURCES_H
#define RB_PRESET_SOURCES_H

#include "preset/node.h"

#include <math.h>

#define RB_MAX_TERMS 256

static inline bool rb_is_usable_tap(double value)
{
    return fabs(value) <= RB_MAX_TAP_VALUE;
}

rb_bank *rb_read_matrix(const rb_reader *reader, const rb_node *node);
rb_bank *rb_read_bands(const rb_reader *reader, const rb_node *node);
rb_bank *rb_read_terms(const rb_reader *reader, const rb_node *node);

/* A copy of a bank that a caller gave as an array. */
rb_bank *rb_copy_given_bank(const rb_bank *bank, rowband_error *error);

/* The length of a table that must be one row or one column, found without reading its cells. */
bool rb_measure_vector(const rb_reader *reader, const rb_node *node, rb_cells cells,
                       size_t *length);

/* Reads a table whose size was measured, and fails if its file has changed size since. */
bool rb_read_measured_table(const rb_reader *reader, const rb_node *node, rb_cells cells,
                            size_t count, rb_table *table);

/* A zeroed bank of one channel, if the limits and the earlier stages leave room for it. */
rb_bank *rb_source_bank_new(const rb_reader *reader, const rb_node *node, size_t taps,
                            size_t columns);

/* Fails if `bytes` is more than the earlier stages have left. */
bool rb_check_bank_budget(const rb_reader *reader, const rb_node *node, size_t bytes);

/* Returns the bank if every tap is usable, and else frees it and fails. */
rb_bank *rb_keep_if_usable(const rb_reader *reader, const rb_node *node, rb_bank *bank);

#endif
