#include "preset/speakers.h"

#include "base/numbers.h"
#include "text/words.h"

#include <stdlib.h>

static const double near_enough = 10; /* degrees, for a file's speaker to stand in for another */

/* In WAV's order, with the LFE at the centre. */
static const struct {
    const char *name;
    size_t count;
    double azimuth[8];
} layouts[] = {{"stereo", 2, {30, -30}},
               {"5.1", 6, {30, -30, 0, 0, 110, -110}},
               {"7.1", 8, {30, -30, 0, 0, 150, -150, 90, -90}}};

static bool take_layout(size_t count, rb_speakers *speakers)
{
    for (size_t i = 0; i < RB_COUNT(layouts); i++) {
        if (layouts[i].count != count)
            continue;
        speakers->count = count;
        for (size_t k = 0; k < count; k++)
            speakers->bearing[k] = (rb_bearing){layouts[i].azimuth[k], 0};
        return true;
    }
    return false;
}

bool rb_read_speakers(const rb_reader *reader, const rb_node *node, rb_speakers *speakers)
{
    for (size_t i = 0; i < RB_COUNT(layouts); i++)
        if (rb_same_word(node->text, layouts[i].name))
            return take_layout(layouts[i].count, speakers);
    if (node->kind != RB_NODE_LIST || node->count == 0 || node->count > RB_MAX_CHANNELS)
        return rb_node_fail(reader, node,
                            "'speakers' is stereo, 5.1, 7.1, or a list of up to %d azimuths or "
                            "[azimuth, elevation] pairs, as in [30, -30]",
                            RB_MAX_CHANNELS);
    speakers->count = node->count;
    for (size_t i = 0; i < node->count; i++) {
        double angles[2] = {0, 0};
        size_t count = 0;
        if (!rb_read_numbers(reader, node->items[i], RB_UNIT_DEGREES, -360, 360, 1, 2, angles,
                             &count))
            return false;
        if (fabs(angles[1]) > 90)
            return rb_node_fail(reader, node->items[i],
                                "an elevation is from -90 to 90 degrees, not %g", angles[1]);
        speakers->bearing[i] = (rb_bearing){angles[0], angles[1]};
    }
    return true;
}

/* A layout also takes the sound of a smaller one. Mono goes to the centre, or else to them all. */
static bool fit_to_inputs(const rb_reader *reader, const rb_node *node, rb_speakers *speakers)
{
    size_t inputs = reader->inputs;
    for (size_t i = 0; inputs == 1 && i < speakers->count; i++)
        if (speakers->bearing[i].azimuth == 0 && speakers->bearing[i].elevation == 0)
            *speakers = (rb_speakers){.count = 1};
    return inputs <= 1 || inputs == speakers->count ||
           (node->kind == RB_NODE_SCALAR && inputs < speakers->count &&
            take_layout(inputs, speakers)) ||
           rb_node_fail(
               reader, node,
               "the sound has %zu channels, and there are %zu speakers; list one for each channel",
               inputs, speakers->count);
}

/* Speaker i is the space's source `place[i]`, or else has that set of the mask's channels. */
static bool route(const rb_reader *reader, const size_t *place, size_t count, size_t receivers,
                  bool are_sources)
{
    rb_route *routes = reader->stage->routes = calloc(count * receivers, sizeof *routes);
    if (!routes)
        return rb_fail_memory(reader->error);
    reader->stage->route_count = count * receivers;
    for (size_t i = 0; i < count; i++)
        for (size_t r = 0; r < receivers; r++)
            *routes++ = (rb_route){.input = reader->inputs > 1 ? i : 0,
                                   .channel = r + (are_sources ? 0 : place[i] * receivers),
                                   .output = r,
                                   .source = are_sources ? place[i] : 0};
    return true;
}

static double degrees_between(rb_bearing a, rb_bearing b)
{
    rb_point from = rb_direction(a.azimuth, a.elevation), to = rb_direction(b.azimuth, b.elevation);
    return atan2(rb_length(rb_cross(from, to)), rb_dot(from, to)) * (180 / RB_PI);
}

bool rb_place_speakers(const rb_reader *reader, const rb_node *node, size_t receivers,
                       rb_directions *directions)
{
    rb_speakers speakers = {0};
    directions->sources = node ? 0 : 1;
    if (!node)
        return true;
    if (!rb_read_speakers(reader, node, &speakers) || !fit_to_inputs(reader, node, &speakers))
        return false;
    size_t place[RB_MAX_CHANNELS];
    for (size_t i = 0; i < speakers.count; i++) {
        place[i] = 0;
        while (place[i] < directions->sources &&
               degrees_between(directions->bearing[place[i]], speakers.bearing[i]) > 0)
            place[i]++;
        directions->bearing[place[i]] = speakers.bearing[i];
        directions->sources = rb_max(directions->sources, place[i] + 1);
    }
    if (directions->sources * receivers > RB_MAX_CHANNELS)
        return rb_node_fail(
            reader, node,
            "%zu speakers heard by %zu receivers are past the limit of %d paths; use fewer",
            directions->sources, receivers, RB_MAX_CHANNELS);
    return route(reader, place, speakers.count, receivers, true);
}

static size_t nearest_speaker(const rb_reader *reader, const rb_node *node, const rb_speakers *own,
                              rb_bearing wanted)
{
    size_t best = 0;
    for (size_t i = 1; i < own->count; i++)
        if (degrees_between(own->bearing[i], wanted) < degrees_between(own->bearing[best], wanted))
            best = i;
    if (degrees_between(own->bearing[best], wanted) > near_enough)
        rb_node_warn(reader, node,
                     "the file has no speaker at %g degrees, so the one at %.0f is used",
                     wanted.azimuth, own->bearing[best].azimuth);
    return best;
}

bool rb_choose_speakers(const rb_reader *reader, const rb_node *node, const rb_node *file,
                        size_t receivers, const rb_speakers *own)
{
    rb_speakers wanted = *own;
    size_t inputs = reader->inputs, place[RB_MAX_CHANNELS];
    if (node && !(rb_read_speakers(reader, node, &wanted) && fit_to_inputs(reader, node, &wanted)))
        return false;
    /* Mono goes to the centre, or else to them all. */
    bool centred = false;
    for (size_t i = 0; !node && inputs == 1 && i < own->count; i++)
        centred |= degrees_between(own->bearing[i], (rb_bearing){0, 0}) <= near_enough;
    if (centred)
        wanted = (rb_speakers){.count = 1};
    bool in_order = !node && !centred && (inputs <= 1 || inputs == own->count);
    /* A room's file has no speaker for the LFE, and may have more than the sound needs. */
    if (!node && !in_order && !centred &&
        (inputs > own->count + 1 || !take_layout(inputs, &wanted)))
        return rb_node_fail(reader, file,
                            "the sound has %zu channels, and the file has %zu speakers; say where "
                            "each channel goes with 'speakers'",
                            inputs, own->count);
    for (size_t i = 0; i < wanted.count; i++)
        place[i] =
            in_order ? i : nearest_speaker(reader, node ? node : file, own, wanted.bearing[i]);
    return route(reader, place, wanted.count, receivers, false);
}
