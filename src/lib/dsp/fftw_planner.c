#include "dsp/fftw_planner.h"

#include <fftw3.h>
#include <pthread.h>

static void install_locks(void)
{
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
}

void rb_fftw_make_safe(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_locks);
}
