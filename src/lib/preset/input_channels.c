/* How many channels a preset is written for, before there is a sound to ask. */
#include "base/numbers.h"
#include "preset/document.h"
#include "preset/measured.h"
#include "preset/speakers.h"
#include "text/words.h"

static size_t highest_input(const rb_reader *reader, const rb_node *routes)
{
    size_t highest = 0;
    bool is_one = routes->count > 0 && routes->items[0]->kind == RB_NODE_SCALAR;
    for (size_t i = 0; i < (is_one ? 1 : routes->count); i++) {
        const rb_node *route = is_one ? routes : routes->items[i];
        size_t input = 0;
        if (route->count > 0 && rb_read_count(reader, route->items[0], 1, RB_MAX_CHANNELS, &input))
            highest = rb_max(highest, input);
    }
    return highest;
}

size_t rb_preset_input_channels(const rowband_preset *preset)
{
    /* Whatever is wrong is told when the engine is made. */
    rowband_error unread;
    const rb_reader reader = {.preset = preset, .error = &unread};
    const rb_node *stages = rb_node_get(preset->root, "stages");
    const rb_node *mask =
        rb_node_get(rb_node_length(stages) ? rb_node_item(stages, 0) : preset->root, "mask");
    const rb_node *speakers = rb_node_get(mask, "speakers"), *routes = rb_node_get(mask, "routes");
    const rb_node *layout = rb_node_get(mask, "layout");
    rb_speakers listed;
    if (speakers)
        return rb_read_speakers(&reader, speakers, &listed) ? listed.count : 0;
    if (routes)
        return highest_input(&reader, routes);
    if (layout && rb_same_word(layout->text, "hesuvi"))
        return 8;
    return rb_node_get(mask, "sofa") ? rb_count_sofa_speakers(&reader, mask) : 0;
}
