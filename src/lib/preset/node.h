/* A preset's tree, and how to read values from it with errors that say where.
 *
 * Every function that returns bool has filled in reader->error when it returns false. The rb_read_
 * functions take a NULL node as a key left out: they succeed and leave the result as it was, so
 *
 *     double q = 0.7;
 *     if (!rb_read_number(reader, rb_node_get(mask, "q"), RB_UNIT_NONE, 0.1, 100, &q))
 *         return false;
 */
#ifndef RB_PRESET_NODE_H
#define RB_PRESET_NODE_H

#include "base/warnings.h"
#include "preset/preset.h"
#include "text/csv_path.h"
#include "text/number.h"
#include "text/table.h"

typedef enum rb_node_kind {
    RB_NODE_SCALAR,
    RB_NODE_LIST,
    RB_NODE_MAP
} rb_node_kind;

/* The text that nodes came from: a preset's file, or one override. */
typedef struct rb_source {
    const char *name;
    const char *text;
    bool is_override;
    bool had_tabs; /* in its indentation */
} rb_source;

typedef struct rb_mark {
    const rb_source *source;
    uint32_t line, column; /* from 0 */
} rb_mark;

typedef struct rb_node {
    rb_node_kind kind;
    const char *text; /* a scalar's; "" for an empty value, a list or a map */
    const char *key;  /* in lower case, if this is a map's value; else NULL */
    size_t count;     /* of a list's items or a map's values; 0 for a scalar */
    struct rb_node **items;
    rb_mark mark, key_mark;
} rb_node;

/* One pass over a preset, to make one design. */
typedef struct rb_reader {
    const rowband_preset *preset;
    rb_design_request request;
    size_t bank_budget; /* bytes of RB_MAX_BANK_BYTES that the earlier stages have left */
    size_t inputs;      /* channels that reach this stage; 0 if an earlier one cannot run */
    bool uses_duration; /* set by whoever reads request.duration */
    double tempo;       /* beats a minute */
    bool uses_tempo;

    /* The stage being read, and its `motion`, which may be NULL. */
    rb_stage_design *stage;
    const rb_node *motion;

    rb_bank_size *forecast; /* as in rb_target */
    rb_warnings *warnings;
    rowband_error *error; /* never NULL */
} rb_reader;

/* The value of a key. NULL if it is absent, or `map` is NULL or no map. */
const rb_node *rb_node_get(const rb_node *map, const char *key);

/* A list's items, or anything else as a list of one; NULL has none. */
size_t rb_node_length(const rb_node *node);
const rb_node *rb_node_item(const rb_node *node, size_t index);

/* Whether a scalar is meant as a number, and not as a formula or a name. True for faulty numbers
 * too (0,5 and NaN and 3 volts), so that rb_read_number gets to name the fault. */
bool rb_node_is_number(const rb_node *node, rb_unit unit);

/* Messages. Each starts with the file, line and column; an error goes on to show the line. */

bool rb_node_fail(const rb_reader *reader, const rb_node *node, const char *format, ...)
    RB_PRINTF(3);
/* Fails with "expected <expected>", and says what the node is instead. */
bool rb_fail_expected(const rb_reader *reader, const rb_node *node, const char *expected);
/* Puts the node's place on the error that a lower part left in reader->error. Returns false. */
bool rb_node_locate(const rb_reader *reader, const rb_node *node);
void rb_node_warn(const rb_reader *reader, const rb_node *node, const char *format, ...)
    RB_PRINTF(3);

/* Keys, in keys.c. */

/* Checks that `map` is a map with no key but those in `known` and `also_known`, which end with
 * NULL; `also_known` may be NULL. The error names the nearest known key. */
bool rb_check_keys(const rb_reader *reader, const rb_node *map, const char *const *known,
                   const char *const *also_known);

/* Finds the one key of `keys` that `map` has: an error if it has two, and *index is left as it was
 * if it has none. */
bool rb_find_one_key(const rb_reader *reader, const rb_node *map, const char *const *keys,
                     int *index);

/* Values. Limits are inclusive, and may be infinite. */

bool rb_read_number(const rb_reader *reader, const rb_node *node, rb_unit unit, double low,
                    double high, double *value);
bool rb_read_count(const rb_reader *reader, const rb_node *node, size_t low, size_t high,
                   size_t *value);
bool rb_read_flag(const rb_reader *reader, const rb_node *node, bool *value);
/* A scalar that is not empty. The text lives as long as the preset. */
bool rb_read_text(const rb_reader *reader, const rb_node *node, const char **text);
/* One of `names`, which ends with NULL, in any case. */
bool rb_read_choice(const rb_reader *reader, const rb_node *node, const char *const *names,
                    int *index);

/* From `least` to `most` numbers: a list, or one number as a list of one. */
bool rb_read_numbers(const rb_reader *reader, const rb_node *node, rb_unit unit, double low,
                     double high, size_t least, size_t most, double *values, size_t *count);

#define RB_PATH_SIZE 4096

/* The path of a readable, regular file: beside the preset, or else among the shipped presets. */
bool rb_read_path(const rb_reader *reader, const rb_node *node, char path[RB_PATH_SIZE]);

/* A list of rows, a flat list (one column), or the name of a CSV or NPY file. It has at least one
 * cell. The caller calls rb_table_clear() after a success. */
bool rb_read_table(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *table);

/* Finds only the rows and columns, so that a table too large for its use is refused unread. There
 * is nothing to clear. */
bool rb_measure_table(const rb_reader *reader, const rb_node *node, rb_cells cells, rb_table *size);

/* The headings of the CSV file that a node names; and, as points, its times with one column. */
bool rb_read_headings(const rb_reader *reader, const rb_node *node, rb_headings *headings);
bool rb_read_column(const rb_reader *reader, const rb_node *node, const char *heading,
                    rb_table *table);

#endif
