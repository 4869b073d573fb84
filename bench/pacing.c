#include "pacing.h"

#include "bench.h"

#include <math.h>
#include <stdlib.h>

#define RUNS 3
#define SECONDS 2

/* Lowers each callback's load, in % of its time, to this run's. Returns this run's worst. */
static double run(rowband_engine *engine, size_t channels, steering *steer, double *loads,
                  size_t calls)
{
    size_t block = (size_t)rowband_engine_get(engine, ROWBAND_BLOCK);
    double period = (double)block / rowband_engine_get(engine, ROWBAND_RATE), worst = 0;
    float *out = must_allocate(rowband_engine_output_channels(engine) * block, sizeof *out);
    double began = wall_seconds();
    for (size_t call = 0; call < calls; call++) {
        double now = (double)call * period;
        sleep_until(began + now);
        double start = cpu_seconds();
        if (steer)
            steer(engine, now, now - period);
        rowband_engine_process(engine, bursts() + channels * call * block % FRAMES, out, block);
        double load = 100 * (cpu_seconds() - start) / period;
        loads[call] = fmin(loads[call], load);
        worst = fmax(worst, load);
    }
    free(out);
    return worst;
}

callback_loads pace_callbacks(const rowband_engine *engine, size_t channels, steering *steer)
{
    size_t calls = (size_t)(SECONDS * rowband_engine_get(engine, ROWBAND_RATE) /
                            rowband_engine_get(engine, ROWBAND_BLOCK));
    double *loads = must_allocate(calls, sizeof *loads);
    callback_loads load = {0};
    bursts();
    for (size_t call = 0; call < calls; call++)
        loads[call] = INFINITY;
    for (int i = 0; i < RUNS; i++) {
        rowband_error error;
        rowband_engine *fresh = rowband_engine_copy(engine, NULL, &error);
        if (!fresh)
            give_up(error.message);
        load.worst_seen = fmax(load.worst_seen, run(fresh, channels, steer, loads, calls));
        rowband_engine_free(fresh);
    }
    for (size_t call = 0; call < calls; call++) {
        load.mean += loads[call] / (double)calls;
        load.worst = fmax(load.worst, loads[call]);
        load.worst_early = call < calls / SECONDS ? load.worst : load.worst_early;
    }
    free(loads);
    return load;
}
