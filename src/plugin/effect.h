/* A preset, ready to play in the plug-in. */
#ifndef RB_PLUGIN_EFFECT_H
#define RB_PLUGIN_EFFECT_H

#include "plugin/ports.h"
#include "plugin/transport.h"

#include <rowband/rowband.h>

#include <lv2/log/logger.h>

#include <stdbool.h>

enum {
    RB_EFFECT_AXES = RB_PORT_SIDE - RB_PORT_AXIS
};

typedef struct rb_effect_format {
    double rate;
    size_t channels;
    size_t block;
    bool has_side;
} rb_effect_format;

typedef struct rb_effect {
    rowband_engine *engine;
    char *file; /* or a short preset's name */
    double own_mix, own_gain;
    double longest_ring;              /* frames for which a sound can be heard */
    bool has_control;                 /* a `control` motion, for Position to drive */
    const char *axes[RB_EFFECT_AXES]; /* that the axis ports drive, or NULL */
    double sent[RB_PORT_SIDE];        /* to the engine, from each port */
    double frames_at_speed;           /* since Speed was last turned */
    double ringing;                   /* frames until the last sound has died away */
    struct rb_effect *next;           /* among those waiting to be freed */
} rb_effect;

/* `trim` adds to the preset's gain, in dB. NULL on failure, with the reason in the log. */
rb_effect *rb_effect_new(const char *name, double trim, const rb_effect_format *format,
                         LV2_Log_Logger *log);

/* Frees an effect and those that follow it. */
void rb_effect_free(rb_effect *effect);

/* These set the engine's controls, from the plug-in's ports and from the song. In a session from
 * release 1.0, Position needs Manual, and a motion keeps its own time. Real-time. */
void rb_effect_follow_ports(rb_effect *effect, void *const *ports, bool as_in_1_0);
void rb_effect_follow_song(rb_effect *effect, const rb_transport *song, size_t frames,
                           bool as_in_1_0);

/* Takes note of the input that is about to be filtered. Real-time. */
void rb_effect_hear(rb_effect *effect, const float *sound, size_t frames, size_t channels);

#endif
