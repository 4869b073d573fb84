/* A preset, ready to play in the plug-in. */
#ifndef RB_PLUGIN_EFFECT_H
#define RB_PLUGIN_EFFECT_H

#include <rowband/rowband.h>

#include <lv2/log/logger.h>

#include <stdbool.h>

enum {
    RB_EFFECT_CONTROLS = ROWBAND_CONTROL_BYPASS + 1
};

typedef struct rb_effect_format {
    double rate;
    size_t channels;
    size_t block;
} rb_effect_format;

typedef struct rb_effect {
    rowband_engine *engine;
    char *file;
    double own_mix, own_gain;
    double sent[RB_EFFECT_CONTROLS];
    struct rb_effect *next; /* among those waiting to be freed */
} rb_effect;

/* NULL on failure, with the reason in the log. */
rb_effect *rb_effect_new(const char *name, const rb_effect_format *format, LV2_Log_Logger *log);

/* Frees an effect and those that follow it. */
void rb_effect_free(rb_effect *effect);

/* Sets the engine's controls from the plug-in's ports. Real-time. */
void rb_effect_follow(rb_effect *effect, void *const *ports);

#endif
