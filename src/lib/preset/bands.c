/* Reads a mask that a preset gives as bands: the rows f_k of its N x N response matrix F.
 *
 * The mask of a real filter has f_{N-k}[j] = conj(f_k[-j]), so bands 0 to N/2 say everything. A
 * preset may give the others too, and they are then checked against that rule. The bands are
 * turned into columns of taps by matrix/bands.h. */
#include "matrix/bands.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "preset/message.h"
#include "preset/sources.h"

#include <complex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SYMMETRY_TOLERANCE 1e-5 /* of the largest value; allows for rounding to six digits */

typedef struct band_set {
    size_t size; /* N */
    /* Bands 0..N/2, or NULL where none was given, so that a few bands of a large mask are small. */
    double complex **rows;
    double peak;
    /* The pair of values that is furthest from conjugate symmetry. */
    struct {
        double gap;
        const rb_node *node;
        size_t band, index;
    } worst;
    rb_bank *bank;
} band_set;

static bool begin(const rb_reader *reader, const rb_node *node, size_t size, band_set *set)
{
    set->bank = rb_source_bank_new(reader, node, size, size);
    if (!set->bank)
        return false;
    set->size = size;
    set->rows = calloc(size / 2 + 1, sizeof *set->rows);
    return set->rows || rb_fail_memory(reader->error);
}

static double complex cell_of(const rb_table *table, size_t cell)
{
    return table->real[cell] + (table->imaginary ? table->imaginary[cell] : 0) * I;
}

/* Takes band k < N from the table's cells that start at `first`. A band past N/2 is kept as its
 * mirror image, f_{N-k}[j] = conj(f_k[-j]), and compared with that band if both are given. */
static bool add_band(const rb_reader *reader, const rb_node *node, size_t band,
                     const rb_table *table, size_t first, band_set *set)
{
    size_t size = set->size;
    bool mirrored = band > size / 2;
    double complex **row = &set->rows[mirrored ? size - band : band];
    bool is_new = *row == NULL;
    if (is_new)
        *row = rb_aligned_calloc(size, sizeof **row);
    if (!*row)
        return rb_fail_memory(reader->error);
    for (size_t j = 0; j < size; j++) {
        size_t opposite = (size - j) % size;
        double complex value = cell_of(table, first + j);
        double complex kept = mirrored ? conj(value) : value;
        double complex *place = &(*row)[mirrored ? opposite : j];
        double gap = is_new ? 0 : cabs(kept - *place);
        if (2 * band % size == 0)
            gap = cabs(conj(value) - cell_of(table, first + opposite));
        *place = kept;
        set->peak = fmax(set->peak, cabs(value));
        if (gap > set->worst.gap) {
            set->worst.gap = gap;
            set->worst.node = node;
            set->worst.band = band;
            set->worst.index = j;
        }
    }
    return true;
}

static bool read_rows(const rb_reader *reader, const rb_node *node, band_set *set)
{
    rb_table table;
    if (!rb_measure_table(reader, node, RB_CELLS_COMPLEX, &table))
        return false;
    bool only_first_band = table.columns == 1;
    size_t count = only_first_band ? 1 : table.rows;
    size_t size = only_first_band ? table.rows : table.columns;
    if (count > size)
        return rb_node_fail(reader, node,
                            "there are %zu bands of %zu numbers; each band is a "
                            "row, and N numbers a row allow at most N rows",
                            count, size);
    bool read = begin(reader, node, size, set) &&
                rb_read_measured_table(reader, node, RB_CELLS_COMPLEX, count * size, &table);
    bool listed = node->kind == RB_NODE_LIST && !only_first_band;
    for (size_t k = 0; read && k < count; k++)
        read = add_band(reader, listed ? node->items[k] : node, k, &table, k * size, set);
    rb_table_clear(&table);
    return read;
}

static bool add_entry(const rb_reader *reader, const rb_node *map, const rb_node *entry,
                      band_set *set)
{
    size_t size = 0;
    if (!rb_measure_vector(reader, entry, RB_CELLS_COMPLEX, &size) ||
        (!set->bank && !begin(reader, map, size, set)))
        return false;
    if (size != set->size)
        return rb_node_fail(reader, entry,
                            "this band has length %zu, and the first has %zu; every band must be "
                            "as long",
                            size, set->size);
    /* Only the plain spelling is taken, so that 1 and 01 cannot name one band twice. */
    size_t band = strtoul(entry->key, NULL, 10);
    char plain[24];
    snprintf(plain, sizeof plain, "%zu", band);
    if (band >= size || strcmp(plain, entry->key) != 0)
        return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, entry->key_mark,
                          "expected a band's number, from 0 to %zu, not '%s'", size - 1,
                          entry->key);
    rb_table row = {0};
    bool added = rb_read_measured_table(reader, entry, RB_CELLS_COMPLEX, size, &row) &&
                 add_band(reader, entry, band, &row, 0, set);
    rb_table_clear(&row);
    return added;
}

static bool read_map(const rb_reader *reader, const rb_node *map, band_set *set)
{
    for (size_t i = 0; i < map->count; i++)
        if (!add_entry(reader, map, map->items[i], set))
            return false;
    return true;
}

static bool check_symmetry(const rb_reader *reader, const band_set *set)
{
    if (set->worst.gap <= SYMMETRY_TOLERANCE * set->peak)
        return true;
    size_t band = set->worst.band;
    size_t index = set->worst.index;
    size_t mirror_band = (set->size - band) % set->size;
    size_t mirror_index = (set->size - index) % set->size;
    char rule[80] = "real";
    if (band != mirror_band || index != mirror_index)
        snprintf(rule, sizeof rule, "the conjugate of f_%zu[%zu]", mirror_band, mirror_index);
    return rb_node_fail(reader, set->worst.node,
                        "the bands are not conjugate-symmetric, so the mask would not be real: "
                        "f_%zu[%zu] must be %s, counting from 0",
                        band, index, rule);
}

static bool fill_bank(const band_set *set, rowband_error *error)
{
    size_t size = set->size;
    rb_band_transform transform;
    bool made = rb_band_transform_init(&transform, size);
    for (size_t k = 0; made && k < transform.bands; k++)
        made = !set->rows[k] || rb_responses_to_bands(set->rows[k], 1, size);
    for (size_t tap = 0; made && tap < size; tap++) {
        for (size_t k = 0; k < transform.bands; k++)
            transform.in_bands[k] = set->rows[k] ? set->rows[k][tap] : 0;
        rb_bands_to_columns(&transform);
        for (size_t column = 0; column < size; column++)
            rb_bank_row(set->bank, column, 0)[tap] = (float)transform.in_columns[column];
    }
    rb_band_transform_release(&transform);
    return made || rb_fail_memory(error);
}

rb_bank *rb_read_bands(const rb_reader *reader, const rb_node *node)
{
    band_set set = {0};
    bool is_map = node->kind == RB_NODE_MAP && node->count > 0;
    bool made = (is_map ? read_map(reader, node, &set) : read_rows(reader, node, &set)) &&
                check_symmetry(reader, &set) && fill_bank(&set, reader->error);
    for (size_t k = 0; set.rows && k <= set.size / 2; k++)
        free(set.rows[k]);
    free(set.rows);
    if (made)
        return rb_keep_if_usable(reader, node, set.bank);
    rb_bank_free(set.bank);
    return NULL;
}
