#include "device/pipewire_graph.h"

#include "base/limits.h"

#include <pipewire/extensions/metadata.h>
#include <spa/utils/json.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE_SECONDS 3
#define USUAL_RATE 48000
#define ARRAY_STEP 4096 /* bytes */

static const char *text_of(const struct spa_dict *properties, const char *key)
{
    const char *text = spa_dict_lookup(properties, key);
    return text ? text : "";
}

static long long number_of(const struct spa_dict *properties, const char *key)
{
    return strtoll(text_of(properties, key), NULL, 10);
}

static void add_node(rb_pw_graph *graph, uint32_t id, const struct spa_dict *properties)
{
    const char *class = text_of(properties, PW_KEY_MEDIA_CLASS);
    bool duplex = spa_streq(class, "Audio/Duplex");
    bool source = spa_streq(class, "Audio/Source") || spa_streq(class, "Audio/Source/Virtual");
    bool sink = spa_streq(class, "Audio/Sink");
    rb_pw_node *node = duplex || source || sink ? pw_array_add(&graph->nodes, sizeof *node) : NULL;
    if (!node)
        return;
    *node = (rb_pw_node){.id = id,
                         .serves = {[RB_INPUT] = !sink, [RB_OUTPUT] = !source},
                         .priority = (long)number_of(properties, PW_KEY_PRIORITY_SESSION)};
    const char *name = text_of(properties, PW_KEY_NODE_NAME);
    const char *title = text_of(properties, PW_KEY_NODE_DESCRIPTION);
    snprintf(node->name, sizeof node->name, "%s", name);
    snprintf(node->title, sizeof node->title, "%s", *title ? title : name);
}

static void add_port(rb_pw_graph *graph, uint32_t id, const struct spa_dict *properties)
{
    bool is_sound = strstr(text_of(properties, PW_KEY_FORMAT_DSP), "audio") != NULL;
    rb_pw_port *port = is_sound ? pw_array_add(&graph->ports, sizeof *port) : NULL;
    if (!port)
        return;
    *port = (rb_pw_port){.id = id,
                         .node = (uint32_t)number_of(properties, PW_KEY_NODE_ID),
                         .index = (uint32_t)number_of(properties, PW_KEY_PORT_ID),
                         .serial = (uint64_t)number_of(properties, PW_KEY_OBJECT_SERIAL),
                         .is_source = spa_streq(text_of(properties, PW_KEY_PORT_DIRECTION), "out")};
    snprintf(port->channel, sizeof port->channel, "%s", text_of(properties, PW_KEY_AUDIO_CHANNEL));
}

/* The value is {"name": "..."}, or NULL when there is no default. */
static void read_default(const char *value, char name[RB_DEVICE_NAME_SIZE])
{
    struct spa_json whole;
    struct spa_json object;
    char key[RB_DEVICE_NAME_SIZE];
    const char *skipped = NULL;
    name[0] = '\0';
    spa_json_init(&whole, value ? value : "", value ? strlen(value) : 0);
    if (spa_json_enter_object(&whole, &object) <= 0)
        return;
    while (spa_json_get_string(&object, key, sizeof key) > 0) {
        if (spa_streq(key, "name"))
            spa_json_get_string(&object, name, RB_DEVICE_NAME_SIZE);
        else
            spa_json_next(&object, &skipped);
    }
}

static int on_property(void *argument, uint32_t subject, const char *key, const char *type,
                       const char *value)
{
    (void)type;
    rb_pw_graph *graph = argument;
    if (subject != PW_ID_CORE)
        return 0;
    if (spa_streq(key, "default.audio.source"))
        read_default(value, graph->default_names[RB_INPUT]);
    else if (spa_streq(key, "default.audio.sink"))
        read_default(value, graph->default_names[RB_OUTPUT]);
    else if (spa_streq(key, "clock.rate") && value)
        graph->usual_rate = strtod(value, NULL);
    else if (spa_streq(key, "clock.force-rate"))
        graph->forced_rate = value ? strtod(value, NULL) : 0;
    return 0;
}

static void watch_metadata(rb_pw_graph *graph, uint32_t id, const char *name)
{
    static const struct pw_metadata_events events = {PW_VERSION_METADATA_EVENTS,
                                                     .property = on_property};
    rb_pw_metadata *metadata = spa_streq(name, "settings")  ? &graph->settings
                               : spa_streq(name, "default") ? &graph->defaults
                                                            : NULL;
    if (!metadata || metadata->proxy)
        return;
    metadata->id = id;
    metadata->proxy =
        pw_registry_bind(graph->registry, id, PW_TYPE_INTERFACE_Metadata, PW_VERSION_METADATA, 0);
    if (metadata->proxy)
        pw_proxy_add_object_listener(metadata->proxy, &metadata->listener, &events, graph);
}

static void drop_metadata(rb_pw_metadata *metadata)
{
    if (!metadata->proxy)
        return;
    spa_hook_remove(&metadata->listener);
    pw_proxy_destroy(metadata->proxy);
    *metadata = (rb_pw_metadata){0};
}

static void on_arrival(void *graph, uint32_t id, uint32_t permissions, const char *type,
                       uint32_t version, const struct spa_dict *properties)
{
    (void)permissions, (void)version;
    if (!properties)
        return;
    if (spa_streq(type, PW_TYPE_INTERFACE_Node))
        add_node(graph, id, properties);
    else if (spa_streq(type, PW_TYPE_INTERFACE_Port))
        add_port(graph, id, properties);
    else if (spa_streq(type, PW_TYPE_INTERFACE_Metadata))
        watch_metadata(graph, id, text_of(properties, PW_KEY_METADATA_NAME));
}

/* Nodes and ports both begin with their id. */
static void remove_from(struct pw_array *array, size_t size, uint32_t id)
{
    char *items = array->data;
    for (size_t at = 0; at < array->size; at += size) {
        if (memcmp(items + at, &id, sizeof id) != 0)
            continue;
        array->size -= size;
        memmove(items + at, items + at + size, array->size - at);
        return;
    }
}

static void on_departure(void *argument, uint32_t id)
{
    rb_pw_graph *graph = argument;
    remove_from(&graph->nodes, sizeof(rb_pw_node), id);
    remove_from(&graph->ports, sizeof(rb_pw_port), id);
    if (id == graph->defaults.id)
        drop_metadata(&graph->defaults);
}

static void on_answer(void *argument, uint32_t id, int sequence)
{
    rb_pw_graph *graph = argument;
    if (id == PW_ID_CORE)
        graph->last_answer = sequence;
    pw_thread_loop_signal(graph->loop, false);
}

static void on_error(void *argument, uint32_t id, int sequence, int code, const char *message)
{
    (void)sequence, (void)message;
    rb_pw_graph *graph = argument;
    graph->broken |= id == PW_ID_CORE && code == -EPIPE;
    pw_thread_loop_signal(graph->loop, false);
}

/* Waits until the server has answered all that has been asked. */
static bool catch_up(rb_pw_graph *graph)
{
    int sequence = pw_core_sync(graph->core, PW_ID_CORE, 0);
    while (graph->last_answer != sequence && !graph->broken)
        if (pw_thread_loop_timed_wait(graph->loop, PATIENCE_SECONDS) != 0)
            return false;
    return !graph->broken;
}

static bool read_graph(rb_pw_graph *graph)
{
    static const struct pw_core_events core_events = {PW_VERSION_CORE_EVENTS, .done = on_answer,
                                                      .error = on_error};
    static const struct pw_registry_events registry_events = {
        PW_VERSION_REGISTRY_EVENTS, .global = on_arrival, .global_remove = on_departure};
    graph->core = pw_context_connect(graph->context, NULL, 0);
    if (!graph->core)
        return false;
    pw_core_add_listener(graph->core, &graph->core_listener, &core_events, graph);
    graph->registry = pw_core_get_registry(graph->core, PW_VERSION_REGISTRY, 0);
    if (!graph->registry)
        return false;
    pw_registry_add_listener(graph->registry, &graph->registry_listener, &registry_events, graph);
    bool has_objects = catch_up(graph);
    return has_objects && catch_up(graph); /* and then what the metadata among them hold */
}

/* Without a file of this name, PipeWire before 1.4 gives a client no real-time priority. */
static struct pw_context *make_context(struct pw_loop *loop)
{
    struct pw_context *context =
        pw_context_new(loop, pw_properties_new(PW_KEY_CONFIG_NAME, "client-rt.conf", NULL), 0);
    return context ? context : pw_context_new(loop, NULL, 0);
}

bool rb_pw_graph_connect(rb_pw_graph *graph)
{
    pw_init(NULL, NULL);
    if (!getenv("PIPEWIRE_DEBUG"))
        pw_log_set_level(SPA_LOG_LEVEL_NONE);
    pw_array_init(&graph->nodes, ARRAY_STEP);
    pw_array_init(&graph->ports, ARRAY_STEP);
    graph->usual_rate = USUAL_RATE;
    graph->loop = pw_thread_loop_new("pipewire", NULL);
    graph->context = graph->loop ? make_context(pw_thread_loop_get_loop(graph->loop)) : NULL;
    if (!graph->context || pw_thread_loop_start(graph->loop) < 0)
        return false;
    pw_thread_loop_lock(graph->loop);
    bool connected = read_graph(graph);
    pw_thread_loop_unlock(graph->loop);
    return connected;
}

void rb_pw_graph_disconnect(rb_pw_graph *graph)
{
    if (graph->loop)
        pw_thread_loop_stop(graph->loop);
    drop_metadata(&graph->settings);
    drop_metadata(&graph->defaults);
    if (graph->registry) {
        spa_hook_remove(&graph->registry_listener);
        pw_proxy_destroy((struct pw_proxy *)graph->registry);
    }
    if (graph->core) {
        spa_hook_remove(&graph->core_listener);
        pw_core_disconnect(graph->core);
    }
    if (graph->context)
        pw_context_destroy(graph->context);
    if (graph->loop)
        pw_thread_loop_destroy(graph->loop);
    pw_array_clear(&graph->nodes);
    pw_array_clear(&graph->ports);
    pw_deinit();
}

const rb_pw_node *rb_pw_find_node(const rb_pw_graph *graph, const char *name,
                                  rb_direction direction)
{
    const rb_pw_node *nodes = graph->nodes.data;
    for (size_t i = 0; i < graph->nodes.size / sizeof *nodes; i++)
        if (nodes[i].serves[direction] && spa_streq(nodes[i].name, name))
            return &nodes[i];
    return NULL;
}

const rb_pw_node *rb_pw_best_node(const rb_pw_graph *graph, rb_direction direction,
                                  uint32_t shunned)
{
    const rb_pw_node *best = rb_pw_find_node(graph, graph->default_names[direction], direction);
    if (best && best->id != shunned)
        return best;
    best = NULL;
    const rb_pw_node *nodes = graph->nodes.data;
    for (size_t i = 0; i < graph->nodes.size / sizeof *nodes; i++)
        if (nodes[i].serves[direction] && nodes[i].id != shunned &&
            (!best || nodes[i].priority > best->priority))
            best = &nodes[i];
    return best;
}

static int by_index(const void *a, const void *b)
{
    return (int)((const rb_pw_port *)a)->index - (int)((const rb_pw_port *)b)->index;
}

size_t rb_pw_ports_of(const rb_pw_graph *graph, uint32_t node, bool sources, rb_pw_port *ports,
                      size_t room)
{
    const rb_pw_port *all = graph->ports.data;
    size_t count = 0;
    for (size_t i = 0; i < graph->ports.size / sizeof *all && count < room; i++)
        if (all[i].node == node && all[i].is_source == sources)
            ports[count++] = all[i];
    qsort(ports, count, sizeof *ports, by_index);
    return count;
}

void rb_pw_graph_list(const rb_pw_graph *graph, rb_devices *devices)
{
    const rb_pw_node *nodes = graph->nodes.data;
    for (size_t i = 0; i < graph->nodes.size / sizeof *nodes; i++) {
        const rb_pw_node *node = &nodes[i];
        rb_pw_port ports[RB_MAX_CHANNELS];
        rb_device device = {.system = "PipeWire",
                            .rate =
                                graph->forced_rate > 0 ? graph->forced_rate : graph->usual_rate};
        memcpy(device.name, node->name, sizeof device.name);
        memcpy(device.title, node->title, sizeof device.title);
        for (rb_direction way = RB_INPUT; way <= RB_OUTPUT; way++) {
            size_t count = rb_pw_ports_of(graph, node->id, way == RB_INPUT, ports, RB_MAX_CHANNELS);
            if (node->serves[way])
                device.channels[way] = count;
            else if (way == RB_INPUT)
                device.monitor_channels = count;
            device.is_default[way] = node == rb_pw_best_node(graph, way, SPA_ID_INVALID);
        }
        rb_devices_add(devices, &device);
    }
}
