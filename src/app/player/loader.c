#include "player/loader.h"

void rb_loaded_release(rb_loaded *loaded)
{
    rowband_engine_free(loaded->engine);
    rowband_preset_free(loaded->preset);
    loaded->engine = NULL;
    loaded->preset = NULL;
}

static void *load(void *argument)
{
    rb_loader *loader = argument;
    loader->load(loader->context, loader->name, &loader->result);
    loader->done = true;
    return NULL;
}

void rb_loader_start(rb_loader *loader, const char *name)
{
    loader->name = name;
    loader->busy = true;
    loader->done = false;
    loader->result = (rb_loaded){0};
    loader->threaded = pthread_create(&loader->thread, NULL, load, loader) == 0;
    if (!loader->threaded)
        load(loader);
}

bool rb_loader_take(rb_loader *loader, bool wait, rb_loaded *result)
{
    if (!loader->busy || !(wait || loader->done))
        return false;
    if (loader->threaded)
        pthread_join(loader->thread, NULL);
    loader->busy = false;
    *result = loader->result;
    return true;
}
