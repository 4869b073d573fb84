/* Callbacks paced in real time.
 *
 * The same calls are made in each of a few runs, and the engine's work in each is the same. So a
 * callback's least time over the runs is its own, and the rest is the machine's. */
#ifndef BENCH_PACING_H
#define BENCH_PACING_H

#include <rowband/rowband.h>

/* CPU time in % of a block, over two seconds. */
typedef struct callback_loads {
    double mean, worst;
    double worst_early; /* in the first second */
    double worst_seen;  /* in any run, the machine's share included */
} callback_loads;

/* Moves controls before a callback. It is given that one's time, and the time of the one before. */
typedef void steering(rowband_engine *engine, double now, double before);

/* `steer` may be NULL. */
callback_loads pace_callbacks(const rowband_engine *engine, size_t channels, steering *steer);

#endif
