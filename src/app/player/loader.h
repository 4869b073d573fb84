/* Loading a preset in the background, since designing its masks may take seconds. A load cannot
 * be stopped, so one that is no longer wanted runs on beside the next, and its result is dropped.
 */
#ifndef RB_PLAYER_LOADER_H
#define RB_PLAYER_LOADER_H

#include <rowband/rowband.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#define RB_MAX_LOADS 3

typedef struct rb_loaded {
    rowband_preset *preset; /* NULL if it could not be read */
    rowband_engine *engine; /* NULL on any failure */
    double cut_db;          /* how far below the preset's own gain to play it */
    char caution[400];      /* or "" */
    rowband_error error;
} rb_loaded;

void rb_loaded_release(rb_loaded *loaded);

/* Several threads may be in it at once. */
typedef void rb_load_function(void *context, const char *name, rb_loaded *result);

typedef struct rb_load {
    const struct rb_loader *loader;
    const char *name;
    bool busy, threaded;
    atomic_bool done;
    pthread_t thread;
    rb_loaded result;
} rb_load;

typedef struct rb_loader {
    rb_load_function *load;
    void *context;
    rb_load loads[RB_MAX_LOADS];
    rb_load *wanted; /* or NULL */
} rb_loader;

/* Gives up the load before. False if too many are still running. `name` must outlast the loader. */
bool rb_loader_start(rb_loader *loader, const char *name);

/* The name of the wanted load, once its result is ready, which is then the caller's; else NULL. */
const char *rb_loader_take(rb_loader *loader, rb_loaded *result);

bool rb_loader_is_running(const rb_loader *loader);

/* Waits for every load. */
void rb_loader_release(rb_loader *loader);

#endif
