/* Steady clocks, in seconds. */
#ifndef RB_DEVICE_CLOCK_H
#define RB_DEVICE_CLOCK_H

#include <time.h>

static inline double rb_seconds_of(struct timespec time)
{
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static inline double rb_read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return rb_seconds_of(now);
}

static inline double rb_clock_seconds(void)
{
    return rb_read_clock(CLOCK_MONOTONIC);
}

/* It stands still while the calling thread is not running, so a busy machine does not move it. */
static inline double rb_thread_seconds(void)
{
    return rb_read_clock(CLOCK_THREAD_CPUTIME_ID);
}

#endif
