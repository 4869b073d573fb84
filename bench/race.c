#include "base/memory.h"
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void give_up(const char *why)
{
    fprintf(stderr, "bench: %s\n", why);
    exit(1);
}

void *must_allocate(size_t count, size_t size)
{
    void *memory = rb_aligned_calloc(count, size);
    if (!memory)
        give_up("out of memory");
    return memory;
}

static double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double cpu_seconds(void)
{
    return seconds_on(CLOCK_PROCESS_CPUTIME_ID);
}

double wall_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

void sleep_until(double wall)
{
    struct timespec when = {(time_t)wall, (long)((wall - floor(wall)) * 1e9)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
}

void race(contender *field, size_t count, size_t frames, int rounds, bool checked)
{
    const float *in = noise();
    float *out = must_allocate(FRAMES, sizeof *out);
    for (int round = 0; round < rounds; round++) {
        /* Back and forth, so that nobody always finds the caches as one rival leaves them. */
        for (size_t turn = 0; turn < count; turn++) {
            contender *c = &field[round % 2 ? count - 1 - turn : turn];
            double start = cpu_seconds();
            for (size_t at = 0; at < frames; at += c->block, c->frame += c->block)
                c->process(c, in + at, out + at);
            double ns = 1e9 * (cpu_seconds() - start) / (double)frames;
            c->ns = round ? fmin(c->ns, ns) : ns;
            if (round == 0 && checked)
                c->error = problem_error(c->problem, out);
        }
    }
    for (contender *c = field; c < field + count; c++)
        c->release(c->state);
    free(out);
}
