#include "output/sndfile_lock.h"

pthread_mutex_t *rb_sndfile_lock(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    return &lock;
}
