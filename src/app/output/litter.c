#include "output/litter.h"

#include "base/numbers.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

enum {
    MAX_PATHS = 1024
};

static _Atomic(const char *) paths[MAX_PATHS];
static atomic_bool dying;

static void remove_and_die(int number)
{
    dying = true;
    for (size_t i = 0; i < MAX_PATHS; i++) {
        const char *path = paths[i];
        if (path)
            unlink(path);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void replace(const char *old, const char *new)
{
    for (size_t i = 0; i < MAX_PATHS; i++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&paths[i], &expected, new))
            return;
    }
}

void rb_litter_add(const char *path)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    replace(NULL, path);
    for (size_t i = 0; i < RB_COUNT(fatal); i++) {
        struct sigaction action;
        if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            action.sa_handler = remove_and_die;
            sigaction(fatal[i], &action, NULL);
        }
    }
}

void rb_litter_forget(const char *path)
{
    replace(path, NULL);
    /* The handler, on another thread, may still be reading the path. */
    while (dying)
        pause();
}
