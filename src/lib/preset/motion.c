/* Reading a stage's `motion`. */
#include "preset/readers.h"

#include "base/numbers.h"
#include "motion/make.h"

#include <stdlib.h>
#include <string.h>

#define MAX_POSITION 1e9 /* a wrapped mask may be walked round many times */
#define MAX_OVERSHOOT 2.0
#define MAX_CYCLES 1000.0
#define MAX_SECONDS 60.0 /* of a glide, an attack or a release */
#define MAX_POINT_SECONDS 1e9
#define MAX_POINTS ((size_t)1 << 22)
#define MIN_LEVEL_DB (-200.0)
#define MAX_LEVEL_DB 60.0

/* `value` is the value of the key that names the kind, and `map` the whole motion. */
typedef rb_motion *kind_reader(rb_reader *reader, const rb_node *map, const rb_node *value);

static bool read_position(const rb_reader *reader, const rb_node *node, double *position)
{
    return rb_read_number(reader, node, RB_UNIT_SHARE, -MAX_POSITION, MAX_POSITION, position);
}

static bool read_seconds(const rb_reader *reader, const rb_node *map, const char *key,
                         double *seconds)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_SECONDS, 0, MAX_SECONDS, seconds);
}

static rb_motion *read_still(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    (void)map;
    double position = 0;
    return read_position(reader, value, &position) ? rb_motion_still(position, reader->error)
                                                   : NULL;
}

static rb_motion *read_control(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    (void)map;
    double start = 0;
    return read_position(reader, value, &start) ? rb_motion_control(start, reader->error) : NULL;
}

static bool read_cycles(const rb_reader *reader, const rb_node *map, const char *key,
                        double *cycles)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_CYCLES, -MAX_CYCLES, MAX_CYCLES,
                          cycles);
}

static rb_motion *read_lfo(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    static const char *const shapes[] = {
        [RB_LFO_SINE] = "sine",     [RB_LFO_TRIANGLE] = "triangle", [RB_LFO_SAW] = "saw",
        [RB_LFO_SQUARE] = "square", [RB_LFO_RANDOM] = "random",     NULL};
    rb_lfo lfo = {.hertz = 1};
    int shape = RB_LFO_SINE;
    size_t seed = 0;
    double rate = reader->request.rate;
    if (!rb_read_choice(reader, value, shapes, &shape) ||
        !rb_read_number(reader, rb_node_get(map, "rate"), RB_UNIT_HERTZ, 0, rate / 2, &lfo.hertz) ||
        !read_cycles(reader, map, "phase", &lfo.phase) ||
        !read_cycles(reader, map, "spread", &lfo.spread) ||
        !rb_read_count(reader, rb_node_get(map, "seed"), 0, UINT32_MAX, &seed))
        return NULL;
    lfo.shape = (rb_lfo_shape)shape;
    lfo.seed = seed;
    return rb_motion_lfo(&lfo, rate, reader->error);
}

/* The row itself if the points are written out, and else the name of their file. */
static const rb_node *place_of_point(const rb_node *value, size_t row)
{
    return row < value->count ? value->items[row] : value;
}

static bool convert_point(rb_reader *reader, const rb_node *value, const rb_table *table,
                          size_t row, rb_point *points)
{
    const rb_node *place = place_of_point(value, row);
    rb_point *point = &points[row];
    *point = (rb_point){table->real[2 * row], table->real[2 * row + 1]};
    if (table->percent && table->percent[2 * row]) {
        reader->uses_duration = true;
        if (reader->request.duration < 0)
            return rb_node_fail(reader, place,
                                "point %zu is timed in percent, but the input's length is not "
                                "known; render a file, or write the time in seconds",
                                row + 1);
        point->time *= reader->request.duration;
    }
    if (point->time < 0 || point->time > MAX_POINT_SECONDS)
        return rb_node_fail(reader, place, "point %zu is at %g s; expected a time from 0 to %g s",
                            row + 1, point->time, MAX_POINT_SECONDS);
    if (fabs(point->position) > MAX_POSITION)
        return rb_node_fail(reader, place, "point %zu has position %g; expected one within %g of 0",
                            row + 1, point->position, MAX_POSITION);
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

static rb_motion *make_points(rb_reader *reader, const rb_node *value, const rb_table *table,
                              bool loop)
{
    if (!check_points_size(reader, value, table))
        return NULL;
    rb_point *points = calloc(table->rows, sizeof *points);
    if (!points) {
        rb_fail_memory(reader->error);
        return NULL;
    }
    bool good = true;
    for (size_t row = 0; good && row < table->rows; row++)
        good = convert_point(reader, value, table, row, points);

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

static rb_motion *read_points(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    bool loop = false;
    rb_table table = {0};
    if (!rb_read_flag(reader, rb_node_get(map, "loop"), &loop) ||
        !rb_measure_table(reader, value, RB_CELLS_POINTS, &table) ||
        !check_points_size(reader, value, &table) ||
        !rb_read_table(reader, value, RB_CELLS_POINTS, &table))
        return NULL;
    rb_motion *motion = make_points(reader, value, &table, loop);
    rb_table_clear(&table);
    return motion;
}

static rb_motion *read_formula(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    (void)map;
    const char *text = "";
    if (!rb_read_text(reader, value, &text))
        return NULL;
    rb_motion *motion = rb_motion_formula(text, reader->request.duration, reader->request.rate,
                                          &reader->uses_duration, reader->error);
    if (!motion)
        rb_node_locate(reader, value);
    return motion;
}

static bool read_level(const rb_reader *reader, const rb_node *map, const char *key, double *db)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_DB, MIN_LEVEL_DB, MAX_LEVEL_DB,
                          db);
}

const char *const rb_follow_keys[] = {"attack", "release", "floor", "ceiling", NULL};

static rb_motion *read_follow(rb_reader *reader, const rb_node *map, const rb_node *value)
{
    (void)map;
    rb_follow follow = {.attack = 0.005, .release = 0.15, .floor_db = -50, .ceiling_db = -10};
    bool bare = value->kind == RB_NODE_SCALAR && value->text[0] == '\0';
    if ((!bare && !rb_check_keys(reader, value, rb_follow_keys, NULL)) ||
        !read_seconds(reader, value, "attack", &follow.attack) ||
        !read_seconds(reader, value, "release", &follow.release) ||
        !read_level(reader, value, "floor", &follow.floor_db) ||
        !read_level(reader, value, "ceiling", &follow.ceiling_db))
        return NULL;
    if (follow.ceiling_db - follow.floor_db < 1e-3) {
        rb_node_fail(reader, value,
                     "the floor (%g dB) must be below the ceiling (%g dB); to turn the motion "
                     "round, write range: [1, 0]",
                     follow.floor_db, follow.ceiling_db);
        return NULL;
    }
    return rb_motion_follow(&follow, reader->request.rate, reader->error);
}

/* In the order of rb_motion_kind_keys. */
static kind_reader *const kind_readers[] = {read_still,   read_lfo,    read_points,
                                            read_formula, read_follow, read_control};

const char *const rb_motion_keys[] = {"rate", "phase", "spread", "seed",
                                      "loop", "range", "glide",  NULL};

const char *rb_motion_key_owner(const char *key)
{
    static const struct {
        const char *key, *owner;
    } owned[] = {
        {"rate", "lfo"}, {"phase", "lfo"}, {"spread", "lfo"}, {"seed", "lfo"}, {"loop", "points"}};
    for (size_t i = 0; i < RB_COUNT(owned); i++)
        if (strcmp(owned[i].key, key) == 0)
            return owned[i].owner;
    return NULL;
}

/* Refuses a key that belongs to another kind of motion. */
static bool check_owners(const rb_reader *reader, const rb_node *map, const char *kind)
{
    for (size_t i = 0; i < map->count; i++) {
        const rb_node *node = map->items[i];
        const char *owner = rb_motion_key_owner(node->key);
        if (owner && strcmp(owner, kind) != 0)
            return rb_node_fail(reader, node, "'%s' goes with '%s', but this motion is '%s'",
                                node->key, owner, kind);
    }
    return true;
}

/* Going a little past an end is a way to rest there. Going far past is a slip, such as Hz or
 * percent in place of a position. */
static void warn_if_wasted(const rb_reader *reader, const rb_node *node, const rb_motion *motion,
                           const rb_bank *bank)
{
    double low = 0;
    double high = 0;
    rb_motion_reach(motion, &low, &high);
    if (bank->columns == 1 && low != high)
        rb_node_warn(reader, node,
                     "the mask is the same at every position, so the motion does nothing; give it "
                     "several columns, as in 'cutoff: [300, 6000]' or 'matrix: [[1, 0.5]]'");
    else if (bank->edge == RB_HOLD && (low < -MAX_OVERSHOOT || high > 1 + MAX_OVERSHOOT))
        rb_node_warn(reader, node,
                     "the position reaches %g, but the mask runs from position 0 to 1 and holds "
                     "beyond; write a share, such as 0.5 or 50%%",
                     high > 1 + MAX_OVERSHOOT ? high : low);
}

rb_motion *rb_read_motion(rb_reader *reader, const rb_node *motion, bool steps_by_default,
                          const rb_bank *bank)
{
    if (!motion)
        return steps_by_default ? rb_motion_step(bank->columns, reader->request.rate, reader->error)
                                : rb_motion_still(0, reader->error);
    int kind = -1;
    if (!rb_check_keys(reader, motion, rb_motion_kind_keys, rb_motion_keys) ||
        !rb_find_one_key(reader, motion, rb_motion_kind_keys, &kind))
        return NULL;
    if (kind < 0) {
        rb_node_fail(reader, motion,
                     "a motion needs one of position, lfo, points, formula, follow or control");
        return NULL;
    }
    double range[2] = {0, 1};
    size_t ends = 0;
    double glide = RB_DEFAULT_GLIDE;
    if (!check_owners(reader, motion, rb_motion_kind_keys[kind]) ||
        !rb_read_numbers(reader, rb_node_get(motion, "range"), RB_UNIT_SHARE, -MAX_POSITION,
                         MAX_POSITION, 2, 2, range, &ends) ||
        !read_seconds(reader, motion, "glide", &glide))
        return NULL;
    rb_motion *made =
        kind_readers[kind](reader, motion, rb_node_get(motion, rb_motion_kind_keys[kind]));
    if (made) {
        rb_motion_set_range(made, range[0], range[1]);
        rb_motion_set_glide(made, glide);
        warn_if_wasted(reader, motion, made, bank);
    }
    return made;
}
