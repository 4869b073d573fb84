#include "preset/motion_kinds.h"

#include "base/numbers.h"
#include "motion/make.h"
#include "preset/document.h"
#include "preset/key_tables.h"
#include "preset/mistakes.h"

#include <stdio.h>
#include <string.h>

#define MAX_CYCLES 1000.0
#define MAX_SECONDS 60.0 /* of a glide, an attack or a release */
#define MIN_LEVEL_DB (-200.0)
#define MAX_LEVEL_DB 60.0
#define MAX_COURSE 64 /* values in a list */

/* `value` is the value of the key that names the kind, and `map` the whole motion. */
typedef rb_motion *kind_reader(rb_reader *reader, const rb_node *map, const rb_node *value,
                               rb_motion_scale *scale);

static bool read_value(const rb_reader *reader, const rb_node *node, rb_motion_scale *scale,
                       double *value)
{
    rb_number_fault fault = rb_parse_number(node->text, RB_UNIT_SHARE, value);
    bool has_unit = fault == RB_NUMBER_UNIT;
    if (has_unit && scale->name && scale->unit == RB_UNIT_NONE)
        return rb_node_fail(reader, node,
                            "'%.60s' has a unit, but %s moves from %g to %g; write a plain number, "
                            "or a percentage of the way",
                            node->text, scale->name, scale->low, scale->high);
    rb_unit unit = has_unit && scale->unit != RB_UNIT_NONE ? scale->unit : RB_UNIT_SHARE;
    if (!rb_read_number(reader, node, unit, -RB_MAX_POSITION, RB_MAX_POSITION, value))
        return false;
    if (has_unit)
        *value = rb_position_of_unit(scale, *value);
    else if (strchr(node->text, '%'))
        *value = rb_position_of_share(scale, *value);
    return true;
}

static bool read_seconds(const rb_reader *reader, const rb_node *map, const char *key,
                         double *seconds)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_SECONDS, 0, MAX_SECONDS, seconds);
}

bool rb_read_glide(const rb_reader *reader, const rb_node *map, double *seconds)
{
    return read_seconds(reader, map, "glide", seconds);
}

static rb_motion *read_position(rb_reader *reader, const rb_node *map, const rb_node *value,
                                rb_motion_scale *scale)
{
    (void)map;
    double position = 0;
    return read_value(reader, value, scale, &position) ? rb_motion_still(position, reader->error)
                                                       : NULL;
}

rb_motion *rb_read_still(rb_reader *reader, const rb_node *number, rb_motion_scale *scale)
{
    rb_motion *motion = read_position(reader, NULL, number, scale);
    if (motion)
        rb_motion_set_span(motion, scale->low, scale->high);
    return motion;
}

static rb_motion *read_control(rb_reader *reader, const rb_node *map, const rb_node *value,
                               rb_motion_scale *scale)
{
    (void)map;
    double start = 0;
    return read_value(reader, value, scale, &start) ? rb_motion_control(start, reader->error)
                                                    : NULL;
}

static rb_motion *course_by_hand(const rb_reader *reader, const rb_motion_point *points,
                                 size_t count)
{
    double low = points[0].position, high = low;
    for (size_t i = 1; i < count; i++) {
        low = fmin(low, points[i].position);
        high = fmax(high, points[i].position);
    }
    bool falls = points[count - 1].position < points[0].position;
    rb_motion *motion = rb_motion_control((low + high) / 2, reader->error);
    if (motion)
        rb_motion_set_span(motion, falls ? high : low, falls ? low : high);
    return motion;
}

rb_motion *rb_read_course(rb_reader *reader, const rb_node *list, rb_motion_scale *scale)
{
    if (list->count < 2 || list->count > MAX_COURSE) {
        rb_node_fail(reader, list, "expected from 2 to %d values to travel through, not %zu",
                     MAX_COURSE, list->count);
        return NULL;
    }
    double duration = reader->request.duration;
    rb_motion_point points[MAX_COURSE] = {0};
    for (size_t i = 0; i < list->count; i++) {
        points[i].time = duration * (double)i / (double)(list->count - 1);
        if (!read_value(reader, list->items[i], scale, &points[i].position))
            return NULL;
    }
    reader->uses_duration = true;
    if (!rb_lists_travel(reader->preset, duration))
        return course_by_hand(reader, points, list->count);
    if (duration < 0) {
        rb_node_fail(reader, list,
                     "a list travels over the input, but the input's length is not known; render a "
                     "file, or give %s points in seconds",
                     scale->name);
        return NULL;
    }
    rb_motion *motion =
        rb_motion_points(points, list->count, false, reader->request.rate, reader->error);
    if (motion)
        rb_motion_set_span(motion, scale->low, scale->high);
    return motion;
}

static bool read_cycles(const rb_reader *reader, const rb_node *map, const char *key,
                        double *cycles)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_CYCLES, -MAX_CYCLES, MAX_CYCLES,
                          cycles);
}

/* A number, or a fraction such as 3/4. */
static bool parse_beats(const char *text, double *beats)
{
    char above[32];
    const char *stroke = strchrnul(text, '/');
    double below = 1;
    if ((size_t)snprintf(above, sizeof above, "%.*s", (int)(stroke - text), text) >= sizeof above ||
        rb_parse_number(above, RB_UNIT_NONE, beats) != RB_NUMBER_OK ||
        (*stroke && rb_parse_number(stroke + 1, RB_UNIT_NONE, &below) != RB_NUMBER_OK))
        return false;
    *beats /= below;
    return *beats > 0 && isfinite(*beats);
}

static bool read_pace(const rb_reader *reader, const rb_node *map, rb_lfo *lfo)
{
    const rb_node *rate = rb_node_get(map, "rate"), *beats = rb_node_get(map, "beats");
    double most = reader->request.rate / 2, length = 0;
    if (!beats)
        return rb_read_number(reader, rate, RB_UNIT_HERTZ, 0, most, &lfo->hertz);
    if (rate)
        return rb_node_fail(reader, beats, "'beats' cannot go with 'rate'; keep one of them");
    if (!parse_beats(beats->text, &length))
        return rb_fail_expected(reader, beats, "a number of beats above 0, such as 4, 0.5 or 1/3");
    lfo->tempo = reader->tempo;
    lfo->hertz = reader->tempo / 60 / length;
    return lfo->hertz <= most ||
           rb_node_fail(reader, beats, "that is %g cycles a second; the limit is %g", lfo->hertz,
                        most);
}

static rb_motion *read_lfo(rb_reader *reader, const rb_node *map, const rb_node *value,
                           rb_motion_scale *scale)
{
    (void)scale;
    static const char *const shapes[] = {
        [RB_LFO_SINE] = "sine",     [RB_LFO_TRIANGLE] = "triangle", [RB_LFO_SAW] = "saw",
        [RB_LFO_SQUARE] = "square", [RB_LFO_RANDOM] = "random",     NULL};
    rb_lfo lfo = {.hertz = 1};
    int shape = RB_LFO_SINE;
    size_t seed = 0;
    if (!rb_read_choice(reader, value, shapes, &shape) || !read_pace(reader, map, &lfo) ||
        !read_cycles(reader, map, "phase", &lfo.phase) ||
        !read_cycles(reader, map, "spread", &lfo.spread) ||
        !rb_read_count(reader, rb_node_get(map, "seed"), 0, UINT32_MAX, &seed))
        return NULL;
    reader->uses_tempo |= lfo.tempo > 0;
    lfo.shape = (rb_lfo_shape)shape;
    lfo.seed = seed;
    return rb_motion_lfo(&lfo, reader->request.rate, reader->error);
}

static rb_motion *read_points(rb_reader *reader, const rb_node *map, const rb_node *value,
                              rb_motion_scale *scale)
{
    bool loop = false;
    return rb_read_flag(reader, rb_node_get(map, "loop"), &loop)
               ? rb_read_points(reader, value, NULL, loop, scale)
               : NULL;
}

static rb_motion *read_formula(rb_reader *reader, const rb_node *map, const rb_node *value,
                               rb_motion_scale *scale)
{
    (void)map;
    (void)scale;
    const char *text = "";
    if (!rb_read_text(reader, value, &text))
        return NULL;
    rb_motion *motion = rb_motion_formula(text, reader->request.duration, reader->request.rate,
                                          &reader->uses_duration, reader->error);
    if (!motion)
        rb_node_locate(reader, value);
    else
        rb_warn_of_chained_comparison(reader, value);
    return motion;
}

static bool read_level(const rb_reader *reader, const rb_node *map, const char *key, double *db)
{
    return rb_read_number(reader, rb_node_get(map, key), RB_UNIT_DB, MIN_LEVEL_DB, MAX_LEVEL_DB,
                          db);
}

static bool read_band(const rb_reader *reader, const rb_node *node, double band[2])
{
    if (!node)
        return true;
    if (!rb_read_numbers(reader, node, RB_UNIT_HERTZ, 0, RB_MAX_RATE, 2, 2, band, NULL))
        return false;
    if (band[0] >= band[1])
        return rb_node_fail(
            reader, node, "a band is its lowest and its highest frequency, as in [4 kHz, 10 kHz]");
    if (band[0] >= reader->request.rate / 2)
        return rb_node_fail(reader, node,
                            "the band starts at %g Hz, but sound at this rate ends at %g Hz",
                            band[0], reader->request.rate / 2);
    return true;
}

const char *const rb_follow_keys[] = {"attack", "release", "floor", "ceiling",
                                      "input",  "band",    NULL};

static rb_motion *read_follow(rb_reader *reader, const rb_node *map, const rb_node *value,
                              rb_motion_scale *scale)
{
    (void)map;
    (void)scale;
    rb_follow follow = {.attack = 0.005, .release = 0.15, .floor_db = -50, .ceiling_db = -10};
    static const char *const inputs[] = {"main", "side", NULL};
    int input = 0;
    bool bare = value->kind == RB_NODE_SCALAR && value->text[0] == '\0';
    if ((!bare && !rb_check_keys(reader, value, rb_follow_keys, NULL)) ||
        !read_seconds(reader, value, "attack", &follow.attack) ||
        !read_seconds(reader, value, "release", &follow.release) ||
        !read_level(reader, value, "floor", &follow.floor_db) ||
        !read_level(reader, value, "ceiling", &follow.ceiling_db) ||
        !rb_read_choice(reader, rb_node_get(value, "input"), inputs, &input) ||
        !read_band(reader, rb_node_get(value, "band"), follow.band))
        return NULL;
    follow.side = input == 1;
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
static kind_reader *const kind_readers[] = {read_position, read_lfo,    read_points,
                                            read_formula,  read_follow, read_control};

const char *const rb_motion_keys[] = {"rate", "beats", "phase", "spread", "seed",
                                      "loop", "range", "glide", NULL};

const char *rb_motion_key_owner(const char *key)
{
    static const struct {
        const char *key, *owner;
    } owned[] = {{"rate", "lfo"},   {"beats", "lfo"}, {"phase", "lfo"},
                 {"spread", "lfo"}, {"seed", "lfo"},  {"loop", "points"}};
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
        bool is_the_paths = strcmp(node->key, "loop") == 0 && rb_node_get(map, "path");
        if (owner && strcmp(owner, kind) != 0 && !is_the_paths)
            return rb_node_fail(reader, node, "'%s' goes with '%s', but this motion is '%s'",
                                node->key, owner, kind);
    }
    return true;
}

static bool read_range(const rb_reader *reader, const rb_node *node, rb_motion_scale *scale,
                       double range[2])
{
    if (node && rb_node_length(node) != 2)
        return rb_node_fail(reader, node, "expected a list of 2 numbers, not %zu",
                            rb_node_length(node));
    for (size_t end = 0; node && end < 2; end++)
        if (!read_value(reader, rb_node_item(node, end), scale, &range[end]))
            return false;
    return true;
}

rb_motion *rb_read_motion_kind(rb_reader *reader, const rb_node *map, rb_motion_scale *scale)
{
    int kind = -1;
    if (!rb_find_one_key(reader, map, rb_motion_kind_keys, &kind))
        return NULL;
    if (kind < 0) {
        rb_node_fail(reader, map,
                     "a motion needs one of position, lfo, points, formula, follow or control");
        return NULL;
    }
    const char *key = rb_motion_kind_keys[kind];
    const rb_node *range_node = rb_node_get(map, "range");
    double range[2] = {scale->low, scale->high};
    if (!check_owners(reader, map, key) || !read_range(reader, range_node, scale, range))
        return NULL;

    /* On an axis with units, only these two kinds are put on the range. For a control, it says what
     * a hand can reach. */
    kind_reader *read = kind_readers[kind];
    bool ranged = !scale->in_units || read == read_lfo || read == read_follow;
    if (range_node && !ranged && read != read_control) {
        rb_node_fail(reader, range_node,
                     "'%s' gives %s in its own units, so it takes no range; remove it", key,
                     scale->name);
        return NULL;
    }
    rb_motion_scale shares = {.name = scale->name, .high = 1};
    rb_motion *made =
        read(reader, map, rb_node_get(map, key), ranged && range_node ? &shares : scale);
    if (made)
        (ranged ? rb_motion_set_range : rb_motion_set_span)(made, range[0], range[1]);
    return made;
}
