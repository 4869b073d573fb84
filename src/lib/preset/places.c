/* `at`, and the axes of any set of places. */
#include "base/numbers.h"
#include "preset/measured.h"
#include "preset/speakers.h"
#include "text/words.h"

#include <stdlib.h>
#include <string.h>

const char *const rb_at_axes[] = {"x", "y", "z", NULL};

static const double furthest = 1e15;

/* The columns evenly spaced in their order, as those of a bank with no `at` are. */
static rb_geometry *add_column_axis(const rb_reader *reader, size_t count, rb_ruling ruling)
{
    rb_point *points = calloc(count, sizeof *points);
    if (!points) {
        rb_fail_memory(reader->error);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        points[i].at[0] = (double)(i + 1);
    ruling.turn = ruling.closed ? (double)count : 0;
    rb_add_axis(reader, "column", "", 1, (double)(count + ruling.closed))->turn = ruling.turn;
    rb_places line = {points, count, 1, .ruling = {ruling}};
    rb_geometry *geometry =
        rb_keep_points(reader, points, count) ? rb_places_geometry(&line, reader->error) : NULL;
    free(points);
    return geometry;
}

static rb_ruling ruling_of(rb_joining joining)
{
    return (rb_ruling){joining.interpolation < 0 ? RB_LINEAR
                                                 : (rb_interpolation)joining.interpolation,
                       .closed = joining.edge == RB_WRAP, .inward = joining.aligns};
}

/* The ends of a line, whose direction points away from its first column. */
static void find_ends(const rb_places *places, rb_point direction, rb_point ends[2])
{
    ends[0] = ends[1] = places->points[0];
    for (size_t i = 1; i < places->count; i++) {
        double along = rb_dot(places->points[i], direction);
        ends[0] = along < rb_dot(ends[0], direction) ? places->points[i] : ends[0];
        ends[1] = along > rb_dot(ends[1], direction) ? places->points[i] : ends[1];
    }
}

rb_geometry *rb_add_place_axes(const rb_reader *reader, rb_places *places, const char *const *names,
                               const char *const *units, rb_joining joining)
{
    rb_flat flat = rb_flat_of_places(places->points, places->count);
    rb_box box = rb_box_round(places->points, places->count);
    bool any_named = false;
    size_t varying = 0;
    for (size_t k = 0; k < places->axes; k++) {
        any_named |= places->leads[k] = rb_axis_is_named(reader, names[k]);
        varying += box.high.at[k] - box.low.at[k] > 1e-6 * box.size;
    }
    if (flat.dimensions > 1 && !any_named && rb_has_plain_motion(reader))
        return add_column_axis(reader, places->count, ruling_of(joining));

    /* The plain motion runs along a line. Among other places, an axis that nothing moves rests at
     * the first. */
    rb_point ends[2] = {varying > 1 ? places->points[0] : box.low,
                        varying > 1 ? places->points[0] : box.high};
    if (varying > 1 && flat.dimensions == 1)
        find_ends(places, flat.axis[0], ends);
    else if (varying > 1 && rb_has_plain_motion(reader))
        memcpy(ends, (rb_point[]){box.low, box.high}, sizeof ends);
    for (size_t k = 0; k < places->axes; k++) {
        rb_axis *axis = rb_add_axis(reader, names[k], units[k], box.low.at[k], box.high.at[k]);
        rb_ruling *ruling = &places->ruling[k];
        axis->from = ends[0].at[k];
        axis->to = ends[1].at[k];
        ruling->interpolation = ruling_of(joining).interpolation;
        ruling->inward = joining.aligns;
        if (joining.edge == RB_WRAP && varying == 1 && axis->high - axis->low == box.size) {
            /* The step from the last to the first is the mean of the others. */
            ruling->turn = box.size * (double)places->count / (double)(places->count - 1);
            ruling->closed = true;
            axis->to = axis->high = axis->low + ruling->turn;
        }
        axis->turn = ruling->turn;
    }
    if (joining.edge == RB_WRAP && varying > 1)
        rb_warn(reader->warnings, "'edge: wrap' is unused, since only a single axis can wrap");
    return rb_keep_points(reader, places->points, places->count)
               ? rb_places_geometry(places, reader->error)
               : NULL;
}

static bool check_distinct(const rb_reader *reader, const rb_node *at, const rb_places *places)
{
    size_t *twins = rb_find_twins(places->points, places->count,
                                  rb_least_distance(places->points, places->count));
    if (!twins)
        return rb_fail_memory(reader->error);
    size_t column = 0;
    while (column < places->count && twins[column] == column)
        column++;
    bool distinct = column == places->count ||
                    rb_node_fail(reader, at->count == places->count ? at->items[column] : at,
                                 "columns %zu and %zu are at the same place; give each its own",
                                 twins[column] + 1, column + 1);
    free(twins);
    return distinct;
}

static bool fill_points(const rb_reader *reader, const rb_node *at, const rb_table *table,
                        rb_point *points, rb_places *places)
{
    /* A file may list single numbers across a row, and one column's place is a flat list. */
    bool is_flat =
        rb_min(table->rows, table->columns) == 1 && table->rows * table->columns == places->count;
    bool is_one = places->count == 1 && table->columns == 1;
    places->axes = is_flat ? 1 : is_one ? table->rows : table->columns;
    if (places->axes > 3 && table->rows > 1)
        return rb_node_fail(reader, at, "a place has 1, 2 or 3 coordinates, and these have %zu",
                            places->axes);
    if (places->axes > 3 || places->axes * places->count != table->rows * table->columns)
        return rb_node_fail(reader, at,
                            "the mask has %zu columns, and 'at' has %zu places; give one for each",
                            places->count, places->axes > 3 ? table->columns : table->rows);
    for (size_t i = 0; i < places->count * places->axes; i++) {
        if (fabs(table->real[i]) > furthest)
            return rb_node_fail(reader, at, "%g is past the limit of %g; use a larger unit",
                                table->real[i], furthest);
        points[i / places->axes].at[i % places->axes] = table->real[i];
    }
    return check_distinct(reader, at, places);
}

static rb_geometry *read_at(const rb_reader *reader, const rb_node *at, rb_point *points,
                            rb_joining joining)
{
    static const char *const no_units[] = {"", "", ""};
    rb_places places = {.points = points, .count = reader->stage->bank->columns};
    rb_table table;
    if (!rb_read_table(reader, at, RB_CELLS_PLACES, &table))
        return NULL;
    bool filled = fill_points(reader, at, &table, points, &places);
    rb_table_clear(&table);
    rb_geometry *geometry =
        filled ? rb_add_place_axes(reader, &places, rb_at_axes, no_units, joining) : NULL;
    if (filled && !geometry)
        rb_node_locate(reader, at);
    return geometry;
}

/* SoundScape Renderer's columns go evenly round the head. */
static rb_geometry *read_ring(const rb_reader *reader, const rb_node *mask, rb_point *points,
                              rb_joining joining)
{
    const rb_bank *bank = reader->stage->bank;
    rb_directions ring = {.points = points, .count = bank->columns};
    for (size_t i = 0; i < ring.count; i++)
        points[i] = rb_direction(360 * (double)i / (double)ring.count, 0);
    joining.interpolation = (int)bank->interpolation;
    if (!rb_place_speakers(reader, rb_node_get(mask, "speakers"), bank->channels, &ring))
        return NULL;
    rb_geometry *geometry = rb_add_head_axes(reader, &ring, 0, joining);
    if (geometry)
        rb_warn_of_unmeasured(reader, mask, &ring);
    return geometry;
}

bool rb_read_places(const rb_reader *reader, const rb_node *mask, rb_joining joining)
{
    const rb_node *at = rb_node_get(mask, "at"), *layout = rb_node_get(mask, "layout");
    const rb_node *speakers = rb_node_get(mask, "speakers");
    const rb_bank *bank = reader->stage->bank;
    bool is_ring = layout && rb_same_word(layout->text, "ssr");
    if (is_ring && at)
        return rb_node_fail(reader, at, "'layout: ssr' says where the columns are; leave out 'at'");
    if (speakers && !is_ring)
        return rb_node_fail(
            reader, speakers,
            "'speakers' needs directions round a head, from 'sofa' or 'layout: ssr'");
    if (!at && !is_ring && !((joining.aligns || joining.moving) && bank->columns > 1))
        return true;
    if (reader->stage->cyclic)
        return rb_node_fail(reader, mask,
                            "a cyclic mask steps through its columns as they are; leave out 'at', "
                            "'align' and 'moving', or write 'boundary: linear'");
    rb_point *points = calloc(bank->columns, sizeof *points);
    if (!points)
        return rb_fail_memory(reader->error);
    rb_geometry *geometry = at        ? read_at(reader, at, points, joining)
                            : is_ring ? read_ring(reader, mask, points, joining)
                                      : add_column_axis(reader, bank->columns, ruling_of(joining));
    free(points);
    return geometry && (rb_join_columns(reader, geometry, joining) || rb_node_locate(reader, mask));
}
