/* A running sound device: output, or input and output on one clock. */
#ifndef RB_DEVICE_STREAM_H
#define RB_DEVICE_STREAM_H

#include "device/device.h"

typedef struct rb_stream rb_stream;

typedef struct rb_stream_request {
    rb_device devices[2]; /* by direction */
    size_t channels[2];   /* 0 for no input */
    double rate;
    size_t block;
    /* Runs on the audio thread, on interleaved frames; `in` is NULL if there is no input. */
    void (*process)(void *context, const float *in, float *out, size_t frames);
    void *context;
} rb_stream_request;

typedef struct rb_stream_figures {
    uint64_t dropouts;
    double load, peak_load; /* of the time that a block lasts: lately, and at worst */
    double latency;         /* the device's own, in seconds; 0 if unknown */
} rb_stream_figures;

/* NULL on failure. */
rb_stream *rb_stream_open(const rb_stream_request *request, rowband_error *error);
bool rb_stream_start(rb_stream *stream, rowband_error *error);

/* Call several times a second. Once it is false the device is lost, and neither the stream nor
 * the devices may be closed: PortAudio would wait for ever. */
bool rb_stream_is_alive(rb_stream *stream);

rb_stream_figures rb_stream_figures_of(const rb_stream *stream);

/* Plays what is queued, and stops. Takes NULL. */
void rb_stream_close(rb_stream *stream);

#endif
