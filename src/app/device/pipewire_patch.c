#include "device/pipewire_patch.h"

#include "base/numbers.h"

#include <string.h>

void rb_pw_channel_name(char name[16], size_t channel, size_t channels)
{
    static const char *const layouts[][8] = {
        [1] = {"MONO"},
        [2] = {"FL", "FR"},
        [4] = {"FL", "FR", "RL", "RR"},
        [6] = {"FL", "FR", "FC", "LFE", "RL", "RR"},
        [8] = {"FL", "FR", "FC", "LFE", "RL", "RR", "SL", "SR"},
    };
    if (channels < RB_COUNT(layouts) && layouts[channels][0])
        snprintf(name, 16, "%s", layouts[channels][channel]);
    else
        snprintf(name, 16, "AUX%u", (unsigned)channel);
}

/* Takes over the properties. */
static struct pw_proxy *create(const rb_pw_patch *patch, const char *factory, const char *type,
                               uint32_t version, struct pw_properties *properties)
{
    if (!properties)
        return NULL;
    struct pw_proxy *proxy =
        pw_core_create_object(patch->graph->core, factory, type, version, &properties->dict, 0);
    pw_properties_free(properties);
    return proxy;
}

/* The server's null sink passes on what it is given, and other programs see it as either kind of
 * device. Its low priorities keep it from becoming the default, or the clock, by itself. */
static struct pw_proxy *create_device(const rb_pw_patch *patch)
{
    char positions[16 * RB_MAX_CHANNELS];
    size_t length = 0;
    for (size_t channel = 0; channel < patch->end->channels; channel++) {
        char name[16];
        rb_pw_channel_name(name, channel, patch->end->channels);
        length += (size_t)snprintf(positions + length, sizeof positions - length, "%s%s",
                                   channel ? "," : "", name);
    }
    const char *class = patch->direction == RB_INPUT ? "Audio/Sink" : "Audio/Source/Virtual";
    const struct spa_dict_item items[] = {
        {"factory.name", "support.null-audio-sink"},
        {PW_KEY_NODE_NAME, patch->name},
        {PW_KEY_NODE_DESCRIPTION, patch->title},
        {PW_KEY_MEDIA_CLASS, class},
        {"audio.position", positions},
        {"monitor.channel-volumes", "true"},
        {PW_KEY_PRIORITY_SESSION, "0"},
        {PW_KEY_PRIORITY_DRIVER, "0"},
    };
    return create(patch, "adapter", PW_TYPE_INTERFACE_Node, PW_VERSION_NODE,
                  pw_properties_new_dict(&SPA_DICT_INIT_ARRAY(items)));
}

bool rb_pw_patch_init(rb_pw_patch *patch, rb_pw_graph *graph, const rb_end *end,
                      rb_direction direction, rowband_error *error)
{
    *patch = (rb_pw_patch){.graph = graph, .end = end, .direction = direction};
    memcpy(patch->name, end->device.name, sizeof patch->name);
    memcpy(patch->title, end->device.title, sizeof patch->title);
    if (end->attachment != RB_VIRTUAL)
        return true;
    if (rb_pw_find_node(graph, patch->name, RB_INPUT) ||
        rb_pw_find_node(graph, patch->name, RB_OUTPUT))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "there is already a device named \"%s\"; give another name after %s",
                       patch->name, direction == RB_INPUT ? "--virtual-speakers" : "--virtual-mic");
    patch->virtual_device = create_device(patch);
    return patch->virtual_device || rb_fail_memory(error);
}

static void drop(struct pw_proxy **proxy, struct spa_hook *listener)
{
    if (!*proxy)
        return;
    if (listener)
        spa_hook_remove(listener);
    pw_proxy_destroy(*proxy);
    *proxy = NULL;
}

static void unlink_all(rb_pw_patch *patch)
{
    for (size_t i = 0; i < patch->link_count; i++)
        drop(&patch->links[i].proxy, &patch->links[i].listener);
    patch->link_count = 0;
    drop(&patch->watched_port, &patch->port_listener);
}

void rb_pw_patch_release(rb_pw_patch *patch)
{
    unlink_all(patch);
    drop(&patch->virtual_device, NULL);
}

uint32_t rb_pw_patch_own_node(const rb_pw_patch *patch)
{
    return patch->virtual_device ? pw_proxy_get_bound_id(patch->virtual_device) : SPA_ID_INVALID;
}

static bool is_monitor(const rb_pw_patch *patch)
{
    return patch->direction == RB_INPUT && patch->end->device.monitor_channels > 0;
}

/* When the default is our own virtual device, the sound stays where it was. Until a default is
 * known it does too, lest it come out of the wrong speakers while a server starts. */
static uint32_t choose_node(rb_pw_patch *patch, uint32_t shunned)
{
    if (patch->virtual_device)
        return rb_pw_patch_own_node(patch);
    const rb_pw_graph *graph = patch->graph;
    rb_direction direction = patch->direction;
    const rb_pw_node *node =
        rb_pw_find_node(graph, patch->name, is_monitor(patch) ? RB_OUTPUT : direction);
    if (patch->end->attachment == RB_FOLLOWING) {
        const rb_pw_node *usual =
            rb_pw_find_node(graph, graph->default_names[direction], direction);
        if (usual && (usual->id != shunned || !node))
            node = rb_pw_best_node(graph, direction, shunned);
    }
    if (!node)
        return SPA_ID_INVALID;
    memcpy(patch->name, node->name, sizeof patch->name);
    memcpy(patch->title, node->title, sizeof patch->title);
    return node->id;
}

/* Channels go by name if the device has them all, for its order need not be ours. Otherwise they
 * go in order, and round again if it has too few. */
static void match_ports(const rb_pw_port *ours, size_t channels, const rb_pw_port *theirs,
                        size_t count, const rb_pw_port **peers)
{
    size_t named = 0;
    for (size_t c = 0; c < channels; c++) {
        size_t i = 0;
        while (i < count && !spa_streq(theirs[i].channel, ours[c].channel))
            i++;
        named += i < count;
        peers[c] = &theirs[i];
    }
    for (size_t c = 0; named < channels && c < channels; c++)
        peers[c] = &theirs[c % count];
}

static void on_link_change(void *argument, const struct pw_link_info *info)
{
    rb_pw_link *link = argument;
    link->is_up |= info->state == PW_LINK_STATE_ACTIVE;
    link->has_failed = info->state == PW_LINK_STATE_ERROR;
}

static void make_link(rb_pw_patch *patch, const rb_pw_port *ours, const rb_pw_port *theirs)
{
    static const struct pw_link_events events = {PW_VERSION_LINK_EVENTS, .info = on_link_change};
    const rb_pw_port *from = ours->is_source ? ours : theirs;
    const rb_pw_port *to = ours->is_source ? theirs : ours;
    struct pw_properties *properties = pw_properties_new(NULL, NULL);
    if (properties) {
        pw_properties_setf(properties, PW_KEY_LINK_OUTPUT_PORT, "%u", from->id);
        pw_properties_setf(properties, PW_KEY_LINK_INPUT_PORT, "%u", to->id);
    }
    rb_pw_link *link = &patch->links[patch->link_count++];
    *link = (rb_pw_link){
        .proxy = create(patch, "link-factory", PW_TYPE_INTERFACE_Link, PW_VERSION_LINK, properties),
        .peer = theirs->serial};
    if (link->proxy)
        pw_proxy_add_object_listener(link->proxy, &link->listener, &events, link);
}

static void on_port_parameter(void *argument, int sequence, uint32_t id, uint32_t index,
                              uint32_t next, const struct spa_pod *parameter)
{
    (void)sequence, (void)index, (void)next;
    rb_pw_patch *patch = argument;
    struct spa_latency_info latency;
    if (id == SPA_PARAM_Latency && parameter && spa_latency_parse(parameter, &latency) >= 0 &&
        (latency.direction == SPA_DIRECTION_OUTPUT) == (patch->direction == RB_INPUT))
        patch->latency = latency;
}

static void watch_latency(rb_pw_patch *patch, const rb_pw_port *port)
{
    static const struct pw_port_events events = {PW_VERSION_PORT_EVENTS,
                                                 .param = on_port_parameter};
    uint32_t wanted = SPA_PARAM_Latency;
    patch->latency = (struct spa_latency_info){0};
    patch->watched_port = pw_registry_bind(patch->graph->registry, port->id, PW_TYPE_INTERFACE_Port,
                                           PW_VERSION_PORT, 0);
    if (!patch->watched_port)
        return;
    pw_proxy_add_object_listener(patch->watched_port, &patch->port_listener, &events, patch);
    pw_port_subscribe_params((struct pw_port *)patch->watched_port, &wanted, 1);
}

bool rb_pw_patch_attend(rb_pw_patch *patch, const rb_pw_port *ports, uint32_t shunned)
{
    size_t channels = patch->end->channels;
    rb_pw_port theirs[RB_MAX_CHANNELS];
    const rb_pw_port *peers[RB_MAX_CHANNELS];
    size_t count = rb_pw_ports_of(patch->graph, choose_node(patch, shunned),
                                  patch->direction == RB_INPUT, theirs, RB_MAX_CHANNELS);
    if (count == 0 || channels == 0) {
        unlink_all(patch);
        return false;
    }
    match_ports(ports, channels, theirs, count, peers);
    bool current = patch->link_count == channels;
    bool up = true;
    for (size_t c = 0; current && c < channels; c++) {
        current = patch->links[c].peer == peers[c]->serial && !patch->links[c].has_failed;
        up &= patch->links[c].is_up;
    }
    if (current)
        return up;
    unlink_all(patch);
    for (size_t c = 0; c < channels; c++)
        make_link(patch, &ports[c], peers[c]);
    watch_latency(patch, peers[0]);
    return false;
}

double rb_pw_patch_latency_frames(const rb_pw_patch *patch, double block, double rate)
{
    const struct spa_latency_info *latency = &patch->latency;
    return latency->max_quantum * block + latency->max_rate + 1e-9 * (double)latency->max_ns * rate;
}
