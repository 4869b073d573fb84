/* What a sound system must do for us. A session is one connection to it, which carries at most one
 * stream; it is used by one thread at a time. Whatever is the same for all of them, such as
 * waiting for a device and connecting again, is in stream.c. */
#ifndef RB_DEVICE_BACKEND_H
#define RB_DEVICE_BACKEND_H

#include "device/callback.h"
#include "device/device.h"

/* A stream's ends are its two directions, and a second input. */
enum {
    RB_SIDE = RB_OUTPUT + 1,
    RB_END_COUNT
};

static inline rb_direction rb_direction_of(int end)
{
    return end == RB_OUTPUT ? RB_OUTPUT : RB_INPUT;
}

typedef enum rb_attachment {
    RB_FIXED,     /* to that device alone */
    RB_FOLLOWING, /* to whichever is the default */
    RB_VIRTUAL    /* to a device that we make, for other programs to use */
} rb_attachment;

typedef struct rb_end {
    size_t channels; /* 0 if the stream has no such end */
    rb_device device;
    rb_attachment attachment;
} rb_end;

typedef struct rb_stream_request {
    rb_end ends[RB_END_COUNT];
    double rate;
    size_t block;
    rb_process_function *process;
    void *context;
} rb_stream_request;

typedef enum rb_health {
    RB_WELL,    /* as far as it knows */
    RB_WAITING, /* for something that can come back with no new connection */
    RB_BROKEN,  /* only a new session can help */
    RB_DEAD     /* nothing can, and disconnect() would hang */
} rb_health;

typedef struct rb_session_status {
    rb_health health;
    char trouble[2 * RB_DEVICE_NAME_SIZE]; /* if it is waiting, broken or dead */
    double latency;                        /* input plus output, in seconds; 0 if unknown */
    size_t block;                          /* frames in a callback; 0 if unknown */
    char titles[RB_END_COUNT][RB_DEVICE_NAME_SIZE]; /* of the devices in use */
} rb_session_status;

typedef struct rb_backend {
    const char *name; /* as --backend takes it */
    const char *realtime_advice;

    /* Adds its devices to the list. NULL if the system does not answer. */
    void *(*connect)(rb_devices *devices);
    /* The request and the callback outlast the session. After a failure, only disconnect() may
     * follow; the status is ROWBAND_ERROR_ARGUMENT if a second try would fare no better. */
    bool (*start)(void *session, const rb_stream_request *request, rb_callback *callback,
                  rowband_error *error);
    /* Called many times a second once started, with the status as it was last left. `stalled`
     * says that there has been no callback for a long time. */
    void (*attend)(void *session, bool stalled, rb_session_status *status);
    void (*disconnect)(void *session);
} rb_backend;

extern const rb_backend rb_portaudio_backend;
extern const rb_backend rb_pipewire_backend; /* only with RB_HAVE_PIPEWIRE */

#endif
