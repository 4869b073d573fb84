/* Contenders made of our engine: itself, and the usual ways to move a filter once a block. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rowband_engine *engine_moved_by(const problem *p, const char *motion, size_t channels,
                                const rowband_option *options)
{
    const reference_bank *bank = &p->bank;
    rowband_error error;
    char origin[32];
    snprintf(origin, sizeof origin, "%zu", bank->origin);
    const char *const keys[][2] = {{"mask.origin", origin},
                                   {"mask.interpolation", bank->order == 3 ? "cubic" : "linear"},
                                   {"form", p->comb ? "comb" : "conv"},
                                   {motion ? "motion" : "boundary", motion ? motion : "cyclic"}};
    rowband_preset *preset =
        rowband_preset_from_bank(bank->values, bank->taps, bank->columns, 1, &error);
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (!preset || rowband_preset_set(preset, keys[i][0], keys[i][1], &error) != ROWBAND_OK)
            give_up(error.message);
    rowband_engine *engine = rowband_engine_new(preset, RATE, channels, options, &error);
    if (!engine)
        give_up(error.message);
    rowband_preset_free(preset);
    return engine;
}

rowband_engine *engine_of(const char *preset, double rate, size_t channels, size_t block)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)block},
                                      {ROWBAND_OPTION_END, 0}};
    rowband_error error;
    rowband_preset *loaded = strchr(preset, '\n')
                                 ? rowband_preset_parse(preset, strlen(preset), NULL, &error)
                                 : rowband_preset_load(preset, &error);
    rowband_engine *engine =
        loaded ? rowband_engine_new(loaded, rate, channels, options, &error) : NULL;
    if (!engine)
        give_up(error.message);
    rowband_preset_free(loaded);
    return engine;
}

rowband_engine *engine_for(const problem *p, size_t channels, const rowband_option *options,
                           const char *simd)
{
    char motion[64] = "{position: 0}";
    if (p->hertz > 0)
        snprintf(motion, sizeof motion, "{lfo: sine, rate: %g}", p->hertz);
    const char *usual = getenv("ROWBAND_SIMD");
    if (simd)
        setenv("ROWBAND_SIMD", simd, 1);
    rowband_engine *engine = engine_moved_by(p, motion, channels, options);
    if (usual)
        setenv("ROWBAND_SIMD", usual, 1);
    else
        unsetenv("ROWBAND_SIMD");
    return engine;
}

static void process_ours(contender *self, const float *in, float *out)
{
    rowband_engine_process(self->state, in, out, self->block);
}

void release_engine(void *engine)
{
    rowband_engine_free(engine);
}

contender ours(const problem *p, size_t block, double tolerance, rowband_path path,
               const char *simd)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)block},
                                      {ROWBAND_OPTION_TOLERANCE, tolerance},
                                      {ROWBAND_OPTION_PATH, path},
                                      {ROWBAND_OPTION_END, 0}};
    contender c = {
        .problem = p, .block = block, .process = process_ours, .release = release_engine};
    c.state = engine_for(p, 1, options, simd);
    snprintf(c.name, sizeof c.name, "rowband, %s", rowband_engine_simd(c.state));
    return c;
}

/* A comb that jumps to a position for the block is a switching convolver, and as quick a one as we
 * can make. `share` is how far through the block that position is taken. */
static void process_held(contender *self, rowband_engine *engine, double share, const float *in,
                         float *out)
{
    size_t frame = self->frame + (size_t)(share * (double)self->block);
    size_t late = self->problem->bank.origin;
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION,
                       problem_position(self->problem, frame > late ? frame - late : 0));
    rowband_engine_process(engine, in, out, self->block);
}

static rowband_engine *held_engine(const problem *p, size_t block)
{
    /* With no origin, a position is in force from the block for which it is set. */
    problem causal = *p;
    causal.bank.origin = 0;
    causal.comb = true;
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)block},
                                      {ROWBAND_OPTION_END, 0}};
    return engine_moved_by(&causal, "{control: 0, glide: 0}", 1, options);
}

static void process_switching(contender *self, const float *in, float *out)
{
    process_held(self, self->state, 0.5, in, out);
}

contender switching(const problem *p, size_t block)
{
    return (contender){.name = "switching",
                       .problem = p,
                       .block = block,
                       .state = held_engine(p, block),
                       .process = process_switching,
                       .release = release_engine};
}

typedef struct pair {
    rowband_engine *engine[2];
    float old[4096];
} pair;

static void process_crossfading(contender *self, const float *in, float *out)
{
    /* Each filter is faded in for one block and out for the next. */
    pair *both = self->state;
    size_t turn = self->frame / self->block % 2;
    process_held(self, both->engine[turn], 1, in, out);
    rowband_engine_process(both->engine[1 - turn], in, both->old, self->block);
    float step = 1 / (float)self->block;
    for (int n = 0; n < (int)self->block; n++)
        out[n] = both->old[n] + (out[n] - both->old[n]) * (float)n * step;
}

static void release_pair(void *state)
{
    pair *both = state;
    rowband_engine_free(both->engine[0]);
    rowband_engine_free(both->engine[1]);
    free(both);
}

contender crossfading(const problem *p, size_t block)
{
    pair *both = must_allocate(1, sizeof *both);
    both->engine[0] = held_engine(p, block);
    both->engine[1] = held_engine(p, block);
    return (contender){.name = "crossfading",
                       .problem = p,
                       .block = block,
                       .state = both,
                       .process = process_crossfading,
                       .release = release_pair};
}
