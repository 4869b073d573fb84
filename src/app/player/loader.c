#include "player/loader.h"

void rb_loaded_release(rb_loaded *loaded)
{
    rowband_engine_free(loaded->engine);
    rowband_preset_free(loaded->preset);
    loaded->engine = NULL;
    loaded->preset = NULL;
}

static void *run(void *argument)
{
    rb_load *load = argument;
    load->loader->load(load->loader->context, load->name, &load->result);
    load->done = true;
    return NULL;
}

static void join(rb_load *load)
{
    if (load->threaded)
        pthread_join(load->thread, NULL);
    load->busy = false;
}

static void drop_unwanted(rb_loader *loader, bool wait)
{
    for (rb_load *load = loader->loads; load < loader->loads + RB_MAX_LOADS; load++) {
        if (!load->busy || load == loader->wanted || !(wait || load->done))
            continue;
        join(load);
        rb_loaded_release(&load->result);
    }
}

bool rb_loader_start(rb_loader *loader, const char *name)
{
    loader->wanted = NULL;
    drop_unwanted(loader, false);
    for (rb_load *load = loader->loads; load < loader->loads + RB_MAX_LOADS; load++) {
        if (load->busy)
            continue;
        *load = (rb_load){.loader = loader, .name = name, .busy = true};
        loader->wanted = load;
        load->threaded = pthread_create(&load->thread, NULL, run, load) == 0;
        if (!load->threaded)
            run(load);
        return true;
    }
    return false;
}

const char *rb_loader_take(rb_loader *loader, rb_loaded *result)
{
    drop_unwanted(loader, false);
    rb_load *load = loader->wanted;
    if (!load || !load->done)
        return NULL;
    join(load);
    loader->wanted = NULL;
    *result = load->result;
    return load->name;
}

bool rb_loader_is_running(const rb_loader *loader)
{
    for (size_t i = 0; i < RB_MAX_LOADS; i++)
        if (loader->loads[i].busy && !loader->loads[i].done)
            return true;
    return false;
}

void rb_loader_release(rb_loader *loader)
{
    loader->wanted = NULL;
    drop_unwanted(loader, true);
}
