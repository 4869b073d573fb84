#include "dsp/fftw_planner.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

static bool ours_to_free;

static void leave_planner(void)
{
    ours_to_free = false;
}

/* For when the library is unloaded. When the process exits, other threads may still be at work,
 * and the planner is left alone: only then does leave_planner() run before this. */
__attribute__((destructor)) static void free_planner(void)
{
    if (!ours_to_free)
        return;
    fftw_cleanup();
    fftwf_cleanup();
}

static void install_locks(void)
{
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
    ours_to_free = atexit(leave_planner) == 0;
}

void rb_fftw_make_safe(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_locks);
}
