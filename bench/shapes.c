/* Shapes whose two lists each have a motion, beside the same lists under the first motion alone. */
#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>

#define BLOCK 256
#define RESONANT "shape: lowpass, cutoff: [300, 6000], q: [0.7, 8]"

typedef struct row {
    const char *name, *mask;
    const char *axes[2], *motions[2];
} row;

static const char slow[] = "{lfo: triangle, rate: 0.3}", sweep[] = "{lfo: sine, rate: 2}";

static const row rows[] = {
    {"two-lfos",
     "shape: lowpass, cutoff: [500, 3000], q: [0.7, 3], slope: 12, phase: minimum",
     {"cutoff", "q"},
     {"{lfo: sine, rate: 1.5}", "{lfo: triangle, rate: 0.2}"}},
    {"low-pass, cutoff and q", RESONANT, {"cutoff", "q"}, {sweep, slow}},
    {"the same, minimum phase", RESONANT ", phase: minimum", {"cutoff", "q"}, {sweep, slow}},
    {"the same, q at 3 Hz",
     RESONANT ", phase: minimum",
     {"cutoff", "q"},
     {sweep, "{lfo: sine, rate: 3}"}},
    {"the same, q follows",
     RESONANT ", phase: minimum",
     {"cutoff", "q"},
     {sweep, "{follow: {attack: 5 ms}}"}},
    {"peak, cutoff and gain",
     "shape: peak, cutoff: [200, 5000], gain: [-12, 12], q: 2, phase: minimum",
     {"cutoff", "gain"},
     {sweep, slow}},
    {"phaser, cutoff and feedback",
     "shape: phaser, cutoff: [300, 3000], feedback: [0, 0.7]",
     {"cutoff", "feedback"},
     {"{lfo: sine, rate: 0.5}", slow}},
    {"delay, time and gain",
     "shape: delay, time: [1 ms, 5 ms], gain: [-12, 0]",
     {"time", "gain"},
     {"{lfo: sine, rate: 0.5}", sweep}},
};

static void process_bursts(contender *self, const float *in, float *out)
{
    rowband_engine_process(self->state, bursts() + (in - noise()), out, self->block);
}

static void compare(const row *r)
{
    char presets[2][400];
    snprintf(presets[0], sizeof presets[0], "rowband: 1\nmask: {%s}\nmotion: %s\n", r->mask,
             r->motions[0]);
    snprintf(presets[1], sizeof presets[1], "rowband: 1\nmask: {%s}\nmotion: {%s: %s, %s: %s}\n",
             r->mask, r->axes[0], r->motions[0], r->axes[1], r->motions[1]);
    contender field[2];
    double seconds[2], megabytes[2];
    for (size_t i = 0; i < 2; i++) {
        double start = cpu_seconds();
        field[i] = (contender){.block = BLOCK,
                               .state = engine_of(presets[i], RATE, 1, BLOCK),
                               .process = process_bursts,
                               .release = release_engine};
        seconds[i] = cpu_seconds() - start;
        megabytes[i] = rowband_engine_get(field[i].state, ROWBAND_MEMORY) / 1e6;
    }
    race(field, 2, FRAMES, 5, false);
    printf("%-30s", r->name);
    for (size_t i = 0; i < 2; i++)
        printf("%9.2f%6.0f%7.1f", seconds[i], megabytes[i], field[i].ns);
    printf("%8.2f\n", field[1].ns / field[0].ns);
}

void bench_shapes(void)
{
    printf("\n%-30s%22s%22s\n%30s", "mono, block 256", "one axis", "two axes", "");
    for (size_t i = 0; i < 2; i++)
        printf("%9s%6s%7s", "start s", "MB", "ns");
    printf("%8s\n", "times");
    bursts();
    for (size_t i = 0; i < RB_COUNT(rows); i++)
        compare(&rows[i]);
}
