/* Finding sound devices, through PortAudio. */
#ifndef RB_DEVICE_DEVICE_H
#define RB_DEVICE_DEVICE_H

#include "base/error.h"

typedef enum rb_direction {
    RB_INPUT,
    RB_OUTPUT
} rb_direction;

typedef struct rb_device {
    int number;
    const char *name, *system; /* they live until rb_devices_close() */
    size_t channels[2];        /* by direction, as are the next two */
    bool is_default[2];
    double latency[2]; /* the lowest that it recommends, in seconds */
    double rate;
} rb_device;

/* If the sound systems cannot be reached, there are no devices. */
void rb_devices_open(void);
void rb_devices_close(void);

int rb_device_count(void);
rb_device rb_device_at(int number);
bool rb_has_device(rb_direction direction);

/* `wanted` is a number, a part of a name, or NULL for the default. Where that leaves a choice, a
 * device of the same sound system as `partner` is taken, for a stream cannot span two. */
bool rb_device_choose(const char *wanted, rb_direction direction, const rb_device *partner,
                      rb_device *chosen, rowband_error *error);

/* ALSA, JACK and PortAudio write to standard error whenever they probe. The first call shuts it,
 * and returns what the second needs to open it again. */
int rb_hush_begin(void);
void rb_hush_end(int saved);

#endif
