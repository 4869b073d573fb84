/* What the benchmarks share: problems, the contenders that solve them, and the race. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "support/reference.h"

#include <rowband/rowband.h>

#define RATE 48000
#define FRAMES ((size_t)241664) /* a whole slow sweep, in whole blocks of up to 4096 */

/* A bank under a sine LFO; at 0 Hz it is still, at position 0. */
typedef struct problem {
    reference_bank bank;
    double hertz;
    bool comb;
} problem;

/* Their values live until the program ends. */
problem sweep_problem(size_t taps, size_t columns, double hertz);
problem room_problem(size_t taps, size_t columns, double hertz);

double problem_position(const problem *p, size_t frame);

/* 2 FRAMES of white noise. */
const float *noise(void);

/* The same in bursts of uneven loudness, about four a second. */
const float *bursts(void);

/* The error in dB, at spots over FRAMES of output that is late by the bank's origin. */
double problem_error(const problem *p, const float *y);

typedef struct contender {
    char name[64];
    const problem *problem;
    size_t block, call; /* frames in a turn, and in each call of one that makes several */
    void *state;
    void (*process)(struct contender *self, const float *in, float *out); /* one block */
    void (*release)(void *state);
    size_t frame;
    double ns, error; /* a frame, in CPU time over all threads */
} contender;

/* Of a shipped preset's name, or of a preset's text. */
rowband_engine *engine_of(const char *preset, double rate, size_t channels, size_t block);
/* With no motion, the mask is cyclic. */
rowband_engine *engine_moved_by(const problem *p, const char *motion, size_t channels,
                                const rowband_option *options);
void release_engine(void *engine);

/* `simd` may be NULL, for the best. */
rowband_engine *engine_for(const problem *p, size_t channels, const rowband_option *options,
                           const char *simd);
contender ours(const problem *p, size_t block, double tolerance, rowband_path path,
               const char *simd);
contender switching(const problem *p, size_t block);
contender crossfading(const problem *p, size_t block);
contender direct_form(const problem *p);
contender zita(const problem *p);

/* Takes the contenders in turn, `rounds` times over, keeps each one's best time, and releases
 * them. The error is measured if `checked`. */
void race(contender *field, size_t count, size_t frames, int rounds, bool checked);

double cpu_seconds(void);
double wall_seconds(void);
void sleep_until(double wall);
void *must_allocate(size_t count, size_t size);
__attribute__((noreturn)) void give_up(const char *why);

void bench_peers(void);
void bench_use(void);
void bench_sleep(void);
void bench_programs(void);
void bench_callback(void);
void bench_spaces(void);
void bench_shapes(void);
void bench_scaling(void);
void bench_paths(void);
void bench_presets(void);
void bench_instances(void);
void bench_plot(void);

#endif
