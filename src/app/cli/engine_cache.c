#include "cli/engine_cache.h"

#include "cli/loading.h"
#include "cli/report.h"

enum {
    FASTEST_BLOCK = 0
};

void rb_engine_cache_init(rb_engine_cache *cache, const rowband_preset *preset,
                          const rb_options *options, size_t files)
{
    *cache = (rb_engine_cache){.preset = preset, .options = options, .shares = files > 1};
    pthread_mutex_init(&cache->lock, NULL);
}

void rb_engine_cache_destroy(rb_engine_cache *cache)
{
    rowband_engine_free(cache->model);
    pthread_mutex_destroy(&cache->lock);
}

static rowband_engine *make_engine(const rb_engine_cache *cache, const rb_sound_info *sound,
                                   rowband_error *error)
{
    /* An empty sound is taken as one frame long, so that 50% of it is a time. */
    double duration =
        sound->frames < 0 ? -1 : (double)(sound->frames ? sound->frames : 1) / sound->rate;
    rb_engine_options options = rb_engine_options_from(cache->options, FASTEST_BLOCK, duration);
    rowband_engine *engine =
        rowband_engine_new(cache->preset, sound->rate, sound->channels, options.list, error);
    if (engine)
        rb_report_engine_warnings(engine);
    return engine;
}

static rowband_engine *copy_model(rb_engine_cache *cache, const rb_sound_info *sound,
                                  rowband_error *error)
{
    if (!cache->model || cache->rate != sound->rate || cache->channels != sound->channels) {
        rowband_engine *engine = make_engine(cache, sound, error);
        if (!engine)
            return NULL;
        if (rowband_engine_get(engine, ROWBAND_USES_DURATION) != 0) {
            cache->shares = false;
            return engine;
        }
        rowband_engine_free(cache->model);
        cache->model = engine;
        cache->rate = sound->rate;
        cache->channels = sound->channels;
    }
    return rowband_engine_copy(cache->model, NULL, error);
}

rowband_engine *rb_engine_cache_get(rb_engine_cache *cache, const rb_sound_info *sound,
                                    rowband_error *error)
{
    pthread_mutex_lock(&cache->lock);
    bool shares = cache->shares;
    rowband_engine *engine = shares ? copy_model(cache, sound, error) : NULL;
    pthread_mutex_unlock(&cache->lock);
    return shares ? engine : make_engine(cache, sound, error);
}
