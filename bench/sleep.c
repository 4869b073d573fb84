/* What a call costs when it comes once in a block's time, as a callback does, and not in a loop.
 *
 * The time between calls is spent in several ways, to tell the causes apart. Spinning keeps the
 * caches and the processor awake. Reading other memory empties the caches alone. */
#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>

#define BLOCK 256
#define CALLS 150
#define ROUNDS 3
#define OTHER_BYTES ((size_t)64 << 20)

typedef enum idling {
    NOT_AT_ALL,
    SPINNING,
    READING,
    SLEEPING,
    IDLINGS
} idling;

static void idle(idling way, const volatile char *other)
{
    double end = wall_seconds() + (double)BLOCK / RATE;
    if (way == SLEEPING)
        sleep_until(end);
    while (way == SPINNING && wall_seconds() < end)
        continue;
    for (size_t at = 0; way == READING && at < OTHER_BYTES; at += 64)
        (void)other[at];
}

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The median, in ns a frame, less what reading the clock takes. */
static double time_calls(contender *c, idling way, const char *other)
{
    double times[CALLS];
    float out[BLOCK];
    for (size_t call = 0; call < CALLS; call++, c->frame += BLOCK) {
        idle(way, other);
        wall_seconds();
        double before = wall_seconds(), start = wall_seconds();
        c->process(c, noise() + c->frame % FRAMES, out);
        times[call] = 1e9 * (wall_seconds() - start - (start - before)) / BLOCK;
    }
    qsort(times, CALLS, sizeof *times, ascending);
    return times[CALLS / 2];
}

void bench_sleep(void)
{
    const problem problems[] = {room_problem(512, 1, 0), sweep_problem(511, 1, 0),
                                sweep_problem(511, 1024, 0.2), sweep_problem(511, 1024, 2)};
    const char *const names[] = {"zita-convolver, still", "still", "sweep, 0.2 Hz", "sweep, 2 Hz"};
    contender field[RB_COUNT(problems)];
    double best[RB_COUNT(problems)][IDLINGS];
    char *other = must_allocate(OTHER_BYTES, 1);
    for (size_t i = 0; i < RB_COUNT(field); i++)
        field[i] = i ? ours(&problems[i], BLOCK, -90, ROWBAND_PATH_AUTO, NULL) : zita(problems);
    for (int round = 0; round < ROUNDS; round++)
        for (idling way = 0; way < IDLINGS; way++)
            for (size_t i = 0; i < RB_COUNT(field); i++)
                best[i][way] = fmin(time_calls(&field[i], way, other), round ? best[i][way] : 1e9);
    printf("\n%-24s%16s%16s%16s%16s\n", "ns, and of zita, after", "no wait", "spinning",
           "reading 64 MB", "sleeping");
    for (size_t i = 0; i < RB_COUNT(field); i++) {
        printf("%-24s", names[i]);
        for (idling way = 0; way < IDLINGS; way++)
            printf("%10.1f%6.2f", best[i][way], best[i][way] / best[0][way]);
        putchar('\n');
        field[i].release(field[i].state);
    }
    free(other);
}
