/* The time that single callbacks take with heavy presets. */
#include "base/numbers.h"
#include "bench.h"
#include "pacing.h"

#include <stdio.h>

#define THROW 0.25 /* seconds from one throw of a control to the next */
#define PRESET(mask, motion) "rowband: 1\nmask: {" mask "}\nmotion: {" motion "}\n"
#define WIDE "shape: lowpass, cutoff: [40, 16000], q: 8, phase: minimum"

typedef struct heavy {
    const char *name;
    const char *preset; /* or else a room problem */
    size_t taps, columns;
    const char *motion; /* for that; NULL for a cyclic mask */
    bool comb, thrown;
    double rate;
    size_t channels, block;
} heavy;

static const heavy rows[] = {
    {"low-pass, 40 Hz to 16 kHz, 5 Hz LFO", PRESET(WIDE, "lfo: sine, rate: 5"), .rate = RATE,
     .channels = 2, .block = 256},
    {"the same, thrown", PRESET(WIDE, "control: 0"), .thrown = true, .rate = RATE, .channels = 2,
     .block = 256},
    {"low-pass at 96 kHz, thrown",
     PRESET("shape: lowpass, cutoff: [80, 12000], q: 4, phase: minimum", "control: 0"),
     .thrown = true, .rate = 96000, .channels = 2, .block = 128},
    {"phaser, thrown",
     PRESET("shape: phaser, cutoff: [100, 4000], notches: 6, feedback: 0.8", "control: 0"),
     .thrown = true, .rate = RATE, .channels = 2, .block = 256},
    {"cyclic, 2048", .taps = 2048, .columns = 2048, .rate = RATE, .channels = 2, .block = 64},
    {"the same, comb", .taps = 2048, .columns = 2048, .comb = true, .rate = RATE, .channels = 2,
     .block = 64},
    {"100 rooms of 1 s, comb, follow", .taps = RATE, .columns = 100, .motion = "{follow: {}}",
     .comb = true, .rate = RATE, .channels = 1, .block = 256},
    {"two rooms of 3 s, LFO", .taps = (size_t)3 * RATE, .columns = 2,
     .motion = "{lfo: sine, rate: 0.2}", .rate = RATE, .channels = 2, .block = 64},
    {"the same, comb", .taps = (size_t)3 * RATE, .columns = 2, .motion = "{lfo: sine, rate: 0.2}",
     .comb = true, .rate = RATE, .channels = 2, .block = 64},
};

static rowband_engine *engine_for_row(const heavy *row)
{
    if (row->preset)
        return engine_of(row->preset, row->rate, row->channels, row->block);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)row->block},
                                      {ROWBAND_OPTION_END, 0}};
    problem p = room_problem(row->taps, row->columns, 0);
    p.comb = row->comb;
    return engine_moved_by(&p, row->motion, row->channels, options);
}

static void throw_control(rowband_engine *engine, double now, double before)
{
    if (floor(now / THROW) != floor(before / THROW))
        rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, fmod(floor(now / THROW), 2));
}

static void pace(const heavy *row)
{
    double start = cpu_seconds();
    rowband_engine *engine = engine_for_row(row);
    double made = cpu_seconds();
    callback_loads load = pace_callbacks(engine, row->channels, row->thrown ? throw_control : NULL);
    printf("%-36s%4zu%7zu%9.2f%7.0f%8.1f%8.1f%10.1f\n", row->name, row->channels, row->block,
           made - start, rowband_engine_get(engine, ROWBAND_MEMORY) / 1e6, load.mean, load.worst,
           load.worst_seen);
    rowband_engine_free(engine);
}

void bench_callback(void)
{
    printf("\n%-36s%4s%7s%9s%7s%8s%8s%10s\n", "CPU time in % of the block", "ch", "block",
           "start s", "MB", "mean", "worst", "any run");
    for (size_t i = 0; i < RB_COUNT(rows); i++)
        pace(&rows[i]);
}
