#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define BLOCK ((size_t)64)
#define CALLS ((size_t)15000) /* twenty seconds */

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void pace(const problem *p)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, BLOCK}, {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = engine_for(p, 2, options, NULL);
    double *loads = must_allocate(CALLS, sizeof *loads), period = (double)BLOCK / RATE;
    float out[2 * BLOCK];
    const float *in = noise();
    double began = wall_seconds();
    for (size_t call = 0; call < CALLS; call++) {
        double due = began + (double)call * period;
        struct timespec when = {(time_t)due, (long)((due - (double)(time_t)due) * 1e9)};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
        double start = cpu_seconds();
        rowband_engine_process(engine, in + 2 * (call * BLOCK % FRAMES), out, BLOCK);
        loads[call] = 100 * (cpu_seconds() - start) / period;
    }
    qsort(loads, CALLS, sizeof *loads, ascending);
    printf("%-10s%10.1f%10.1f%10.1f%10.1f\n", p->comb ? "comb" : "conv", loads[CALLS / 2],
           loads[CALLS * 99 / 100], loads[CALLS * 999 / 1000], loads[CALLS - 1]);
    rowband_engine_free(engine);
    free(loads);
}

void bench_callback(void)
{
    puts("\nstereo, two masks of 3 s at 0.2 Hz, block 64: CPU time in % of the block");
    printf("%-10s%10s%10s%10s%10s\n", "", "median", "99%", "99.9%", "worst");
    problem p = room_problem((size_t)3 * RATE, 2, 0.2);
    pace(&p);
    p.comb = true;
    pace(&p);
}
