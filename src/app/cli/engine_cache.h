/* Engines for one file after another, which share their masks while the files are alike. */
#ifndef RB_CLI_ENGINE_CACHE_H
#define RB_CLI_ENGINE_CACHE_H

#include "cli/options.h"
#include "sound/reader.h"

#include <pthread.h>

typedef struct rb_engine_cache {
    const rowband_preset *preset;
    const rb_options *options;
    bool shares; /* false for one file, or masks that depend on its length */
    pthread_mutex_t lock;
    rowband_engine *model; /* never run; the last one made */
    int rate;
    size_t channels;
} rb_engine_cache;

void rb_engine_cache_init(rb_engine_cache *cache, const rowband_preset *preset,
                          const rb_options *options, size_t files);
void rb_engine_cache_destroy(rb_engine_cache *cache);

/* A fresh engine for the caller to free, or NULL. Its warnings are reported. Any thread. */
rowband_engine *rb_engine_cache_get(rb_engine_cache *cache, const rb_sound_info *sound,
                                    rowband_error *error);

#endif
