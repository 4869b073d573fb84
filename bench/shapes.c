/* Shapes whose two lists each have a motion, beside the same lists under the first motion alone.
 * That ties the lists together, and so may never reach the longest responses. The second reference
 * does: it holds the second parameter at the value that rings longest. */
#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>

#define BLOCK 256
#define RESONANT "shape: lowpass, cutoff: [300, 6000]"

enum {
    TIED,
    HELD,
    APART,
    WAYS
};

typedef struct row {
    const char *name, *mask; /* with the first list */
    const char *axes[2], *motions[2];
    const char *list, *longest; /* of the second parameter */
} row;

static const char slow[] = "{lfo: triangle, rate: 0.3}", sweep[] = "{lfo: sine, rate: 2}";

static const row rows[] = {
    {"two-lfos",
     "shape: lowpass, cutoff: [500, 3000], slope: 12, phase: minimum",
     {"cutoff", "q"},
     {"{lfo: sine, rate: 1.5}", "{lfo: triangle, rate: 0.2}"},
     "[0.7, 3]",
     "3"},
    {"low-pass, cutoff and q", RESONANT, {"cutoff", "q"}, {sweep, slow}, "[0.7, 8]", "8"},
    {"the same, minimum phase",
     RESONANT ", phase: minimum",
     {"cutoff", "q"},
     {sweep, slow},
     "[0.7, 8]",
     "8"},
    {"the same, q at 3 Hz",
     RESONANT ", phase: minimum",
     {"cutoff", "q"},
     {sweep, "{lfo: sine, rate: 3}"},
     "[0.7, 8]",
     "8"},
    {"the same, q follows",
     RESONANT ", phase: minimum",
     {"cutoff", "q"},
     {sweep, "{follow: {attack: 5 ms}}"},
     "[0.7, 8]",
     "8"},
    {"peak, cutoff and gain",
     "shape: peak, cutoff: [200, 5000], q: 2, phase: minimum",
     {"cutoff", "gain"},
     {sweep, slow},
     "[-12, 12]",
     "12"},
    {"phaser, cutoff and feedback",
     "shape: phaser, cutoff: [300, 3000]",
     {"cutoff", "feedback"},
     {"{lfo: sine, rate: 0.5}", slow},
     "[0, 0.7]",
     "0.7"},
    {"delay, time and gain",
     "shape: delay, time: [1 ms, 5 ms]",
     {"time", "gain"},
     {"{lfo: sine, rate: 0.5}", sweep},
     "[-12, 0]",
     "0"},
};

static void process_bursts(contender *self, const float *in, float *out)
{
    rowband_engine_process(self->state, bursts() + (in - noise()), out, self->block);
}

static void compare(const row *r)
{
    char presets[WAYS][400];
    for (size_t i = TIED; i <= HELD; i++)
        snprintf(presets[i], sizeof presets[i], "rowband: 1\nmask: {%s, %s: %s}\nmotion: %s\n",
                 r->mask, r->axes[1], i == TIED ? r->list : r->longest, r->motions[0]);
    snprintf(presets[APART], sizeof presets[APART],
             "rowband: 1\nmask: {%s, %s: %s}\nmotion: {%s: %s, %s: %s}\n", r->mask, r->axes[1],
             r->list, r->axes[0], r->motions[0], r->axes[1], r->motions[1]);
    contender field[WAYS];
    double seconds[WAYS], megabytes[WAYS];
    for (size_t i = 0; i < WAYS; i++) {
        double start = cpu_seconds();
        field[i] = (contender){.block = BLOCK,
                               .state = engine_of(presets[i], RATE, 1, BLOCK),
                               .process = process_bursts,
                               .release = release_engine};
        seconds[i] = cpu_seconds() - start;
        megabytes[i] = rowband_engine_get(field[i].state, ROWBAND_MEMORY) / 1e6;
    }
    race(field, WAYS, FRAMES, 5, false);
    printf("%-30s", r->name);
    for (size_t i = 0; i < WAYS; i++)
        printf("%9.2f%6.0f%7.1f", seconds[i], megabytes[i], field[i].ns);
    printf("%8.2f%8.2f\n", field[APART].ns / field[TIED].ns, field[APART].ns / field[HELD].ns);
}

void bench_shapes(void)
{
    printf("\n%-30s%22s%22s%22s%16s\n%30s", "mono, block 256", "one axis, tied", "one axis, held",
           "two axes", "times", "");
    for (size_t i = 0; i < WAYS; i++)
        printf("%9s%6s%7s", "start s", "MB", "ns");
    printf("%8s%8s\n", "tied", "held");
    bursts();
    for (size_t i = 0; i < RB_COUNT(rows); i++)
        compare(&rows[i]);
}
