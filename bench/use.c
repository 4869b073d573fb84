/* The standard sweep as people play it: by hand, by formula, and in a host's blocks and calls. */
#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>

#define HERTZ 2
#define CYCLE (RATE / HERTZ)
#define LONGEST 4096

static const char *const lfo = "{lfo: sine, rate: 2}", *const control = "{control: 0}";
static double positions[CYCLE + LONGEST];

static void process_calls(contender *self, const float *in, float *out)
{
    for (size_t at = 0; at < self->block; at += self->call)
        rowband_engine_process(self->state, in + at, out + at, self->call);
}

static void process_set(contender *self, const float *in, float *out)
{
    const double *position = positions + self->frame % CYCLE;
    for (size_t at = 0; at < self->block; at += self->call) {
        rowband_engine_set(self->state, ROWBAND_CONTROL_POSITION, position[at]);
        rowband_engine_process(self->state, in + at, out + at, self->call);
    }
}

static void process_at(contender *self, const float *in, float *out)
{
    rowband_engine_process_at(self->state, in, positions + self->frame % CYCLE, out, self->block);
}

/* Bursts of noise, as from syllables, keep a follower moving. */
static void process_bursts(contender *self, const float *in, float *out)
{
    rowband_engine_process(self->state, bursts() + (in - noise()), out, self->block);
}

typedef struct row {
    const char *name, *motion; /* a shipped preset has no motion here */
    size_t block, call;
    void (*process)(contender *self, const float *in, float *out);
} row;

static contender contender_for(const row *r, const problem *p)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)r->block},
                                      {ROWBAND_OPTION_END, 0}};
    contender c = {.block = r->block, .call = r->call, .process = r->process};
    c.state = r->motion ? engine_moved_by(p, r->motion, 1, options)
                        : engine_of(r->name, RATE, 1, r->block);
    c.release = release_engine;
    return c;
}

void bench_use(void)
{
    const row rows[] = {
        {"an LFO, whole blocks of 256", lfo, 256, 256, process_calls},
        {"rowband_engine_set once a call", control, 256, 256, process_set},
        {"rowband_engine_process_at", control, 256, 256, process_at},
        {"a formula", "{formula: '0.5 - 0.5*cos(2*pi*2*t)'}", 256, 256, process_calls},
        {"auto-wah", NULL, 256, 256, process_bursts},
        {"calls of 32", lfo, 256, 32, process_calls},
        {"calls of 32, with set", control, 256, 32, process_set},
        {"calls of 1", lfo, 256, 1, process_calls},
        {"block 64", lfo, 64, 64, process_calls},
        {"block 1024", lfo, 1024, 1024, process_calls},
        {"block 4096", lfo, 4096, 4096, process_calls},
        {"block 1024, calls of 64", lfo, 1024, 64, process_calls},
    };
    problem p = sweep_problem(511, 1024, HERTZ);
    for (size_t n = 0; n < RB_COUNT(positions); n++)
        positions[n] = problem_position(&p, n);
    contender field[2][RB_COUNT(rows)];
    for (size_t form = 0; form < 2; form++) {
        p.comb = form;
        for (size_t i = 0; i < RB_COUNT(rows); i++)
            field[form][i] = contender_for(&rows[i], &p);
    }
    printf("\nthe 2 Hz sweep, mono, %-12s%10s%10s%10s%10s\n",
           rowband_engine_simd(field[0][0].state), "conv ns", "times", "comb ns", "times");
    race(field[0], 2 * RB_COUNT(rows), (size_t)24 * LONGEST, 15, false);
    for (size_t i = 0; i < RB_COUNT(rows); i++) {
        printf("%-34s", rows[i].name);
        for (size_t form = 0; form < (rows[i].motion ? 2U : 1U); form++)
            printf("%10.1f%10.2f", field[form][i].ns, field[form][i].ns / field[form][0].ns);
        putchar('\n');
    }
}
