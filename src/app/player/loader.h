/* Loading a preset in the background, since designing its masks may take seconds. */
#ifndef RB_PLAYER_LOADER_H
#define RB_PLAYER_LOADER_H

#include <rowband/rowband.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct rb_loaded {
    rowband_preset *preset; /* NULL if it could not be read */
    rowband_engine *engine; /* NULL on any failure */
    double cut_db;          /* how far below the preset's own gain to play it */
    rowband_error error;
} rb_loaded;

void rb_loaded_release(rb_loaded *loaded);

typedef void rb_load_function(void *context, const char *name, rb_loaded *result);

typedef struct rb_loader {
    rb_load_function *load;
    void *context;
    const char *name;
    bool busy, threaded;
    atomic_bool done;
    pthread_t thread;
    rb_loaded result;
} rb_loader;

/* Only when not busy. `name` must last until the result is taken. */
void rb_loader_start(rb_loader *loader, const char *name);

/* True if there was a result, which is now the caller's. */
bool rb_loader_take(rb_loader *loader, bool wait, rb_loaded *result);

#endif
