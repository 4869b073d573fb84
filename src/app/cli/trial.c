/* A copy of the engine is run on noise for a moment. Only the processor time that it takes is
 * counted, so a machine that is busy with other work does not change the verdict. */
#include "cli/trial.h"

#include "base/numbers.h"
#include "device/clock.h"

#include <stdio.h>
#include <stdlib.h>

#define TRIAL_SECONDS 1.0       /* of sound */
#define WORK_SECONDS 0.25       /* but no longer than this */
#define SETTLING_BLOCKS 2       /* the first find nothing in the cache */
#define LONGEST_SETTLING 131072 /* frames; by then the farthest part of any mask is at work */
#define HOPELESS_LOAD 0.95
#define HEAVY_LOAD 0.6
#define LATE_SHARE 0.1 /* of blocks, that may take longer than they last without a caution */
#define LARGEST_ADVISED_BLOCK 2048

typedef struct pace {
    double load;       /* the mean */
    double late_share; /* of the blocks */
    double frames, work_seconds;
} pace;

typedef struct trial {
    rowband_engine *engine;
    const float *in;
    float *out;
    size_t inputs, block;
    double rate;
} trial;

static pace run_blocks(const trial *t, double frames)
{
    double duration = (double)t->block / t->rate;
    double work = 0, blocks = 0, late = 0;
    while (blocks * (double)t->block < frames && work < WORK_SECONDS) {
        double start = rb_thread_seconds();
        rowband_engine_feed_side(t->engine, t->in, t->inputs);
        rowband_engine_process(t->engine, t->in, t->out, t->block);
        double taken = rb_thread_seconds() - start;
        work += taken;
        blocks++;
        late += taken > duration;
    }
    return (pace){work / (blocks * duration), late / blocks, blocks * (double)t->block, work};
}

/* The far parts of a long mask work on long blocks, and cost nothing until their first is in. */
static pace run_trial(const trial *t)
{
    double settling = fmin(rowband_engine_get(t->engine, ROWBAND_TAIL) / 2, LONGEST_SETTLING) +
                      SETTLING_BLOCKS * (double)t->block;
    while (settling > 0) {
        pace early = run_blocks(t, settling);
        if (early.work_seconds >= WORK_SECONDS && early.load > HOPELESS_LOAD)
            return early;
        settling -= early.frames;
    }
    return run_blocks(t, TRIAL_SECONDS * t->rate);
}

static bool measure(const rowband_engine *design, const rb_format *format, size_t block,
                    pace *result, rowband_error *error)
{
    size_t samples = block * format->inputs;
    float *in = calloc(samples + block * rowband_engine_output_channels(design), sizeof *in);
    if (!in)
        return rb_fail_memory(error);
    for (size_t i = 0; i < samples; i++)
        in[i] = (float)((double)rb_random_at(1, i) / (double)UINT64_MAX - 0.5);
    rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)block}, {ROWBAND_OPTION_END, 0}};
    rowband_engine *copy = rowband_engine_copy(design, options, error);
    bool measured = copy != NULL;
    if (measured)
        *result = run_trial(&(trial){copy, in, in + samples, format->inputs, block, format->rate});
    rowband_engine_free(copy);
    free(in);
    return measured;
}

static bool is_heavy(pace measured)
{
    return measured.load > HEAVY_LOAD || measured.late_share > LATE_SHARE;
}

/* A larger block is advised only if it is seen to help. */
static void advise(const rowband_engine *design, const rb_format *format, double load, char *text,
                   size_t size)
{
    size_t block = rb_min(8 * format->block, LARGEST_ADVISED_BLOCK);
    pace larger = {0};
    /* At best it divides the cost by as much as it is longer. */
    bool may_help = block > format->block && load * (double)format->block < (double)block;
    if (may_help && measure(design, format, block, &larger, NULL) && !is_heavy(larger))
        snprintf(text, size, "with --block %zu it needs %.0f%%", block, 100 * larger.load);
    else
        snprintf(text, size, "try %sa looser --tolerance, a slower motion or a shorter mask",
                 format->rate > 48000 ? "--rate 48000, " : "");
}

bool rb_try_pace(const char *name, const rb_format *format, rb_loaded *loaded)
{
    pace measured = {0};
    if (!measure(loaded->engine, format, format->block, &measured, &loaded->error))
        return false;
    if (!is_heavy(measured))
        return true;
    char advice[100];
    advise(loaded->engine, format, measured.load, advice, sizeof advice);
    if (measured.load > HOPELESS_LOAD)
        return rb_fail(&loaded->error, ROWBAND_ERROR_LIMIT,
                       "%s cannot keep up: it needs at least %.0f%% of a processor core; %s", name,
                       100 * measured.load, advice);
    snprintf(loaded->caution, sizeof loaded->caution,
             "%.150s may drop out: it needs %.0f%% of a processor core%s; %s", name,
             100 * measured.load, measured.load > HEAVY_LOAD ? "" : ", in bursts", advice);
    return true;
}
