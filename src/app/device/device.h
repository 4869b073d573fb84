/* Sound devices, and picking one by what the user typed. */
#ifndef RB_DEVICE_DEVICE_H
#define RB_DEVICE_DEVICE_H

#include "base/error.h"

#define RB_DEVICE_NAME_SIZE 200

typedef enum rb_direction {
    RB_INPUT,
    RB_OUTPUT
} rb_direction;

typedef struct rb_device {
    int number;
    char name[RB_DEVICE_NAME_SIZE];  /* by which it is found again after it has been away */
    char title[RB_DEVICE_NAME_SIZE]; /* for people; it may be the same */
    const char *system;              /* "PipeWire", "ALSA" and so on; lasts for ever */
    size_t channels[2];              /* by direction, as is the next */
    bool is_default[2];
    bool is_system_default[2]; /* among the devices of its own system */
    size_t monitor_channels;   /* of an output that can be listened to, as NAME.monitor */
    double rate;
} rb_device;

/* Zero at first; free `list`. */
typedef struct rb_devices {
    rb_device *list;
    size_t count;
} rb_devices;

/* Numbers it by its place. If memory is short, it is left out. */
void rb_devices_add(rb_devices *devices, const rb_device *device);

bool rb_devices_have(const rb_devices *devices, rb_direction direction);

/* Whether `wanted` is a device's number rather than a part of its name. */
bool rb_device_is_numbered(const char *wanted);

/* `wanted` is a number, a part of a name, or NULL for the default; `option` is where the user gave
 * it. Where that leaves a choice, a device of the same sound system as `partner` is taken, for a
 * stream cannot span two. */
bool rb_device_choose(const rb_devices *devices, const char *option, const char *wanted,
                      rb_direction direction, const rb_device *partner, rb_device *chosen,
                      rowband_error *error);

/* Whether any device would do for `wanted`. */
bool rb_device_exists(const rb_devices *devices, const char *wanted, rb_direction direction);

#endif
