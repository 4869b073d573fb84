#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>

static void taps_table(size_t columns)
{
    const size_t taps[] = {288, 2880, 28800, 288000, 2880000};
    problem problems[RB_COUNT(taps)];
    contender field[RB_COUNT(taps)];
    for (size_t i = 0; i < RB_COUNT(taps); i++) {
        problems[i] = room_problem(taps[i], columns, columns > 1 ? 0.2 : 0);
        field[i] = ours(&problems[i], 256, -90, ROWBAND_PATH_AUTO, NULL);
    }
    /* A whole number of the largest partitions. */
    race(field, RB_COUNT(field), (size_t)3 * 65536, 10, false);
    printf("\n%-24s%10s%16s\n", columns > 1 ? "taps, two masks, 0.2 Hz" : "taps, still", "ns",
           "of the last");
    for (size_t i = 0; i < RB_COUNT(taps); i++) {
        printf("%-24zu%10.2f", taps[i], field[i].ns);
        printf(i ? "%16.2f\n" : "\n", field[i].ns / field[i ? i - 1 : 0].ns);
    }
}

static void process_scaled(contender *self, const float *in, float *out, uint32_t keep)
{
    for (size_t n = 0; n < self->block; n++) {
        union {
            float value;
            uint32_t bits;
        } sample = {in[n]};
        sample.bits &= keep;
        out[n] = sample.value;
    }
    rowband_engine_process(self->state, out, out, self->block);
}

static void process_normal(contender *self, const float *in, float *out)
{
    process_scaled(self, in, out, UINT32_MAX);
}

static void process_denormal(contender *self, const float *in, float *out)
{
    process_scaled(self, in, out, 0x807fffff); /* no exponent */
}

void bench_scaling(void)
{
    taps_table(1);
    taps_table(2);
    problem sweep = sweep_problem(511, 1024, 2);
    contender field[] = {ours(&sweep, 256, -90, ROWBAND_PATH_AUTO, NULL),
                         ours(&sweep, 256, -90, ROWBAND_PATH_AUTO, NULL)};
    field[0].process = process_normal;
    field[1].process = process_denormal;
    race(field, 2, FRAMES, 10, false);
    printf("\ndenormal input takes %.2f of the time of noise\n", field[1].ns / field[0].ns);
}
