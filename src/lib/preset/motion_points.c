/* Reading `points`, and the columns of a `path`. */
#include "preset/motion_kinds.h"

#include "base/numbers.h"
#include "motion/make.h"

#include <stdlib.h>

#define MAX_POINT_SECONDS 1e9
#define MAX_POINTS ((size_t)1 << 22)
#define SUDDEN_SECONDS 0.5

/* The row itself if the points are written out, and else the name of their file. */
static const rb_node *place_of_point(const rb_node *value, size_t row)
{
    return row < value->count ? value->items[row] : value;
}

static bool convert_point(rb_reader *reader, const rb_node *value, const rb_table *table,
                          size_t row, rb_motion_scale *scale, rb_motion_point *points)
{
    const rb_node *place = place_of_point(value, row);
    rb_motion_point *point = &points[row];
    *point = (rb_motion_point){table->real[2 * row], table->real[2 * row + 1]};
    if (table->percent && table->percent[2 * row]) {
        reader->uses_duration = true;
        if (reader->request.duration < 0)
            return rb_node_fail(reader, place,
                                "point %zu is timed in percent, but the input's length is not "
                                "known; render a file, or write the time in seconds",
                                row + 1);
        point->time *= reader->request.duration;
    }
    if (table->percent && table->percent[2 * row + 1])
        point->position = rb_position_of_share(scale, point->position);
    else if (table->unit != RB_UNIT_NONE && table->unit == scale->unit)
        point->position = rb_position_of_unit(scale, point->position * table->unit_size);
    if (point->time < 0 || point->time > MAX_POINT_SECONDS)
        return rb_node_fail(reader, place, "point %zu is at %g s; expected a time from 0 to %g s",
                            row + 1, point->time, MAX_POINT_SECONDS);
    if (fabs(point->position) > RB_MAX_POSITION)
        return rb_node_fail(reader, place, "point %zu has position %g; expected one within %g of 0",
                            row + 1, point->position, RB_MAX_POSITION);
    if (row > 0 && point->time < points[row - 1].time)
        return rb_node_fail(reader, place,
                            "point %zu is at %g s, before the one ahead of it at %g s; write "
                            "[time, position], in order of time",
                            row + 1, point->time, points[row - 1].time);
    return true;
}

static bool check_points_size(const rb_reader *reader, const rb_node *value, const rb_table *size)
{
    if (size->columns != 2)
        return rb_node_fail(
            reader, value,
            "expected points of a time and a position, as in [[0, 0], [2.5, 1]]; these "
            "rows have %zu number%s",
            size->columns, size->columns == 1 ? "" : "s");
    if (size->rows <= MAX_POINTS)
        return true;
    rb_fail(reader->error, ROWBAND_ERROR_LIMIT, "%zu points are past the limit of %zu", size->rows,
            MAX_POINTS);
    return rb_node_locate(reader, value);
}

/* A tracker's record goes from 179 to -179 degrees, and a straight line then spins the head. */
static void warn_of_long_way(const rb_reader *reader, const rb_node *value,
                             const rb_motion_point *points, size_t count,
                             const rb_motion_scale *scale)
{
    for (size_t row = 1; scale->turn > 0 && count > 2 && row < count; row++) {
        double seconds = points[row].time - points[row - 1].time;
        double turns = fabs(points[row].position - points[row - 1].position) / scale->turn;
        if (seconds > 0 && seconds < SUDDEN_SECONDS && turns > 0.75 && turns < 1) {
            rb_node_warn(reader, place_of_point(value, row),
                         "point %zu is reached the long way round, in %g s; for the short way, "
                         "count on past the end, as in 179, 181",
                         row + 1, seconds);
            return;
        }
    }
}

static rb_motion *make_points(rb_reader *reader, const rb_node *value, const rb_table *table,
                              bool loop, rb_motion_scale *scale)
{
    if (!check_points_size(reader, value, table))
        return NULL;
    rb_motion_point *points = calloc(table->rows, sizeof *points);
    if (!points) {
        rb_fail_memory(reader->error);
        return NULL;
    }
    bool good = true;
    for (size_t row = 0; good && row < table->rows; row++)
        good = convert_point(reader, value, table, row, scale, points);
    if (good)
        warn_of_long_way(reader, value, points, table->rows, scale);

    /* A loop timed in percent of an empty input has no length, and that is not the user's fault. */
    double rate = reader->request.rate;
    bool has_length = points[table->rows - 1].time * rate >= 1;
    if (good && loop && !has_length && !table->percent)
        good = rb_node_fail(reader, value,
                            "a loop runs from 0 s to its last point, which must be at least one "
                            "sample later");
    rb_motion *motion =
        good ? rb_motion_points(points, table->rows, loop && has_length, rate, reader->error)
             : NULL;
    free(points);
    return motion;
}

rb_motion *rb_read_points(rb_reader *reader, const rb_node *table, const char *heading, bool loop,
                          rb_motion_scale *scale)
{
    rb_table rows = {0};
    if (heading ? !rb_read_column(reader, table, heading, &rows)
                : !rb_measure_table(reader, table, RB_CELLS_POINTS, &rows) ||
                      !check_points_size(reader, table, &rows) ||
                      !rb_read_table(reader, table, RB_CELLS_POINTS, &rows))
        return NULL;
    if (rows.unit != RB_UNIT_NONE && rows.unit != scale->unit)
        rb_node_warn(reader, table,
                     "the points are in%s, which %s is not measured in; they are read as plain "
                     "numbers",
                     rb_unit_symbol(rows.unit), scale->name ? scale->name : "this mask");
    rb_motion *motion = make_points(reader, table, &rows, loop, scale);
    rb_table_clear(&rows);
    return motion;
}
