/* A running sound device: output, or input and output on one clock. It outlasts a device that is
 * away, or a server that is down, for five seconds. All calls belong to one thread. */
#ifndef RB_DEVICE_STREAM_H
#define RB_DEVICE_STREAM_H

#include "device/system.h"

typedef struct rb_stream rb_stream;

typedef enum rb_stream_state {
    RB_STREAM_STARTING,
    RB_STREAM_PLAYING,
    RB_STREAM_AWAY,
    RB_STREAM_LOST /* for good */
} rb_stream_state;

typedef struct rb_stream_figures {
    const rb_backend *backend; /* NULL for no stream */
    rb_stream_state state;
    rb_session_status status;
    uint64_t dropouts, dropouts_by_cause[RB_CAUSE_COUNT];
    double load, peak_load; /* of the time that a block lasts: lately, and at worst */
    bool realtime, memory_is_locked;
} rb_stream_figures;

/* Takes over the system's session, and starts the device on silence. NULL on failure. */
rb_stream *rb_stream_open(rb_sound_system *system, const rb_stream_request *request,
                          rowband_error *error);

/* From now on the request's function is called. */
void rb_stream_play(rb_stream *stream);

/* Keeps the pages that the program now has from being swapped out, where that is allowed. */
void rb_stream_lock_memory(rb_stream *stream);

/* Call many times a second. It never waits for the sound system. */
rb_stream_state rb_stream_attend(rb_stream *stream);

/* As of the last call to attend. Takes NULL. */
const rb_stream_figures *rb_stream_figures_of(const rb_stream *stream);

/* The cause of most of the dropouts. */
rb_dropout_cause rb_main_dropout_cause(const rb_stream_figures *figures);
const char *rb_dropout_cause_name(rb_dropout_cause cause);

/* False if the sound system hangs, in which case the request's function may yet be called, and
 * the program must leave by _exit(). Takes NULL. */
bool rb_stream_close(rb_stream *stream);

#endif
