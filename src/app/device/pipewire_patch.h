/* One end of our node, patched to a device. Session managers link only nodes that have a single
 * direction, so we make the links ourselves, and move them as devices come and go. They, and a
 * virtual device, belong to our connection: the server removes them however we leave.
 *
 * Every call needs the graph's lock. */
#ifndef RB_DEVICE_PIPEWIRE_PATCH_H
#define RB_DEVICE_PIPEWIRE_PATCH_H

#include "base/limits.h"
#include "device/backend.h"
#include "device/pipewire_graph.h"

#include <spa/param/latency-utils.h>

typedef struct rb_pw_link {
    struct pw_proxy *proxy;
    struct spa_hook listener;
    uint64_t peer; /* the serial number of the device's port */
    bool is_up, has_failed;
} rb_pw_link;

typedef struct rb_pw_patch {
    rb_pw_graph *graph;
    const rb_end *end;
    rb_direction direction;
    char name[RB_DEVICE_NAME_SIZE], title[RB_DEVICE_NAME_SIZE]; /* of the device, now */
    struct pw_proxy *virtual_device;
    rb_pw_link links[RB_MAX_CHANNELS];
    size_t link_count;

    struct pw_proxy *watched_port;
    struct spa_hook port_listener;
    struct spa_latency_info latency; /* between that port and the air */
} rb_pw_patch;

/* Of one channel among so many, in the order of a WAV file. */
void rb_pw_channel_name(char name[16], size_t channel, size_t channels);

bool rb_pw_patch_init(rb_pw_patch *patch, rb_pw_graph *graph, const rb_end *end,
                      rb_direction direction, rowband_error *error);
void rb_pw_patch_release(rb_pw_patch *patch);

/* The id of its virtual device, or SPA_ID_INVALID. */
uint32_t rb_pw_patch_own_node(const rb_pw_patch *patch);

/* Brings the links up to date, for `ports` of our node, and never to the node `shunned`. True if
 * they carry sound. Links that the user has cut stay cut until the device changes. */
bool rb_pw_patch_attend(rb_pw_patch *patch, const rb_pw_port *ports, uint32_t shunned);

double rb_pw_patch_latency_frames(const rb_pw_patch *patch, double block, double rate);

#endif
