/* Choosing between the back ends, and the list of their devices. */
#ifndef RB_DEVICE_SYSTEM_H
#define RB_DEVICE_SYSTEM_H

#include "device/backend.h"

typedef enum rb_backend_choice {
    RB_BACKEND_AUTO,
    RB_BACKEND_PIPEWIRE,
    RB_BACKEND_PORTAUDIO
} rb_backend_choice;

typedef struct rb_sound_system {
    const rb_backend *backend;
    void *session; /* NULL if it did not answer */
    rb_devices devices;
} rb_sound_system;

/* Why there is none, to follow "PipeWire, ". */
const char *rb_pipewire_absence(void);

/* Every device. PortAudio's come first, so that their numbers do not depend on PipeWire. Free the
 * list whether or not this fails. */
bool rb_list_devices(rb_backend_choice choice, rb_devices *devices, rowband_error *error);

/* Connects to the back end that has the devices `wanted`, each a number, a part of a name or NULL.
 * Close it whether or not this fails. */
bool rb_sound_system_open(rb_sound_system *system, rb_backend_choice choice,
                          const char *const wanted[RB_END_COUNT], rowband_error *error);
void rb_sound_system_close(rb_sound_system *system);

#endif
