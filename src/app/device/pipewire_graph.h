/* A connection to PipeWire, and a copy of what we need to know of its graph: the sound devices,
 * their ports, the defaults and the rate. A thread of PipeWire's keeps the copy up to date, so
 * everything but connect and disconnect needs the lock of `loop`. */
#ifndef RB_DEVICE_PIPEWIRE_GRAPH_H
#define RB_DEVICE_PIPEWIRE_GRAPH_H

#include "device/device.h"

#include <pipewire/pipewire.h>

typedef struct rb_pw_node {
    uint32_t id;
    char name[RB_DEVICE_NAME_SIZE], title[RB_DEVICE_NAME_SIZE];
    bool serves[2]; /* by direction: it is a microphone, or a speaker */
    long priority;
} rb_pw_node;

typedef struct rb_pw_port {
    uint32_t id, node, index;
    uint64_t serial; /* ids are used again, and these are not */
    bool is_source;
    char channel[16]; /* such as "FL" */
} rb_pw_port;

typedef struct rb_pw_metadata {
    struct pw_proxy *proxy;
    struct spa_hook listener;
    uint32_t id;
} rb_pw_metadata;

typedef struct rb_pw_graph {
    struct pw_thread_loop *loop;
    struct pw_context *context;
    struct pw_core *core;
    struct pw_registry *registry;
    struct spa_hook core_listener, registry_listener;
    rb_pw_metadata settings, defaults;
    int last_answer;

    struct pw_array nodes, ports;
    char default_names[2][RB_DEVICE_NAME_SIZE]; /* by direction */
    double usual_rate, forced_rate;
    bool broken;
} rb_pw_graph;

/* `graph` is zero at first. Disconnect it whether or not this fails. */
bool rb_pw_graph_connect(rb_pw_graph *graph);
void rb_pw_graph_disconnect(rb_pw_graph *graph);

void rb_pw_graph_list(const rb_pw_graph *graph, rb_devices *devices);

/* NULL if there is none. */
const rb_pw_node *rb_pw_find_node(const rb_pw_graph *graph, const char *name,
                                  rb_direction direction);

/* The node that the session manager would choose, leaving out `shunned`; or NULL. */
const rb_pw_node *rb_pw_best_node(const rb_pw_graph *graph, rb_direction direction,
                                  uint32_t shunned);

/* Copies a node's ports of one kind, in their order, and returns how many it has up to `room`. */
size_t rb_pw_ports_of(const rb_pw_graph *graph, uint32_t node, bool sources, rb_pw_port *ports,
                      size_t room);

#endif
