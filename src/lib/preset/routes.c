#include "preset/routes.h"

#include "base/numbers.h"

#include <stdlib.h>

#define MAX_ROUTES ((size_t)RB_MAX_CHANNELS * RB_MAX_CHANNELS)

static rb_route *make_routes(const rb_reader *reader, size_t count)
{
    reader->stage->routes = calloc(count, sizeof(rb_route));
    reader->stage->route_count = count;
    if (!reader->stage->routes)
        rb_fail_memory(reader->error);
    return reader->stage->routes;
}

static bool read_route(const rb_reader *reader, const rb_node *node, size_t channels,
                       rb_route *route)
{
    if (node->kind != RB_NODE_LIST || node->count != 3)
        return rb_node_fail(reader, node,
                            "a route is [input, channel of the file, output], counted from 1");
    size_t numbers[3] = {0};
    for (size_t i = 0; i < 3; i++)
        if (!rb_read_count(reader, node->items[i], 1, RB_MAX_CHANNELS, &numbers[i]))
            return false;
    if (numbers[0] > reader->inputs && reader->inputs > 1)
        return rb_node_fail(reader, node->items[0],
                            "there is no input %zu; the sound has %zu channels", numbers[0],
                            reader->inputs);
    if (numbers[1] > channels)
        return rb_node_fail(reader, node->items[1],
                            "there is no channel %zu; the responses have %zu", numbers[1],
                            channels);
    *route =
        (rb_route){.input = numbers[0] - 1, .channel = numbers[1] - 1, .output = numbers[2] - 1};
    return true;
}

static void fit_to_inputs(const rb_reader *reader, const rb_node *node, rb_route *routes,
                          size_t count)
{
    uint64_t used = 0;
    for (size_t i = 0; i < count; i++) {
        used |= (uint64_t)1 << routes[i].input;
        if (reader->inputs == 1)
            routes[i].input = 0;
    }
    if (reader->inputs == 1 && used != 1) {
        rb_node_warn(
            reader, node,
            "the routes name more inputs than the sound has, so its one channel feeds them all");
        return;
    }
    for (size_t input = 0; input < reader->inputs; input++) {
        if (!(used >> input & 1)) {
            rb_node_warn(reader, node, "input %zu of %zu has no route, and is not heard", input + 1,
                         reader->inputs);
            return;
        }
    }
}

bool rb_read_routes(const rb_reader *reader, const rb_node *routes, size_t channels)
{
    if (routes->kind != RB_NODE_LIST || routes->count == 0 || routes->count > MAX_ROUTES)
        return rb_node_fail(reader, routes,
                            "expected a list of up to %zu routes, as in [[1, 1, 1], [2, 2, 1]]",
                            MAX_ROUTES);
    bool is_one = routes->items[0]->kind == RB_NODE_SCALAR;
    size_t count = is_one ? 1 : routes->count;
    rb_route *made = make_routes(reader, count);
    if (!made)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!read_route(reader, is_one ? routes : routes->items[i], channels, &made[i]))
            return false;
    fit_to_inputs(reader, routes, made, count);
    return true;
}

typedef enum speaker {
    FRONT_LEFT,
    FRONT_RIGHT,
    CENTRE,
    BACK_LEFT,
    BACK_RIGHT,
    SIDE_LEFT,
    SIDE_RIGHT,
    SPEAKERS
} speaker;

/* Each input's speaker, in WAV's order. The LFE goes to the centre. NULL if there is no such
 * layout. */
static const speaker *speakers_of(size_t inputs)
{
    static const speaker mono[] = {CENTRE};
    static const speaker five_one[] = {FRONT_LEFT, FRONT_RIGHT, CENTRE,
                                       CENTRE,     SIDE_LEFT,   SIDE_RIGHT};
    static const speaker seven_one[] = {FRONT_LEFT, FRONT_RIGHT, CENTRE,    CENTRE,
                                        BACK_LEFT,  BACK_RIGHT,  SIDE_LEFT, SIDE_RIGHT};
    if (inputs == 1)
        return mono;
    if (inputs == 6)
        return five_one;
    return inputs == 2 || inputs == 8 ? seven_one : NULL;
}

bool rb_route_as_hesuvi(const rb_reader *reader, const rb_node *layout, size_t channels)
{
    /* To the left ear and to the right, counted from 1. The second seven mirror the first, so a
     * file of seven is a head that is the same on both sides. */
    static const size_t ears[SPEAKERS][2] = {
        [FRONT_LEFT] = {1, 2},  [SIDE_LEFT] = {3, 4},    [BACK_LEFT] = {5, 6},   [CENTRE] = {7, 14},
        [FRONT_RIGHT] = {9, 8}, [SIDE_RIGHT] = {11, 10}, [BACK_RIGHT] = {13, 12}};
    if (channels != 14 && channels != 7)
        return rb_node_fail(
            reader, layout,
            "a HeSuVi file has 14 channels, or 7, and this has %zu; use 'routes' for others",
            channels);
    /* With no inputs an earlier stage is at fault, and the engine says so. */
    size_t inputs = rb_max(reader->inputs, 1);
    const speaker *speakers = speakers_of(inputs);
    if (!speakers)
        return rb_node_fail(reader, layout,
                            "'hesuvi' takes mono, stereo, 5.1 or 7.1, and the sound has %zu "
                            "channels; use 'routes' for others",
                            inputs);
    rb_route *routes = make_routes(reader, 2 * inputs);
    for (size_t i = 0; routes && i < 2 * inputs; i++)
        routes[i] = (rb_route){.input = i / 2,
                               .channel = (ears[speakers[i / 2]][i % 2] - 1) % channels,
                               .output = i % 2};
    return routes != NULL;
}
