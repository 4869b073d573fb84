#include "base/numbers.h"
#include "bench.h"

#include <stdio.h>

/* Returns the chosen path's time over the best forced one's. */
static double compare(const problem *p, size_t block)
{
    contender field[4];
    for (size_t path = 0; path < 4; path++)
        field[path] = ours(p, block, -90, (rowband_path)path, NULL);
    race(field, 4, 49152, 9, false);
    double best = fmin(field[1].ns, fmin(field[2].ns, field[3].ns));
    printf("%6s%7zu%9zu%7zu%7g", p->comb ? "comb" : "conv", p->bank.taps, p->bank.columns, block,
           p->hertz);
    for (size_t path = 0; path < 4; path++)
        printf("%9.1f", field[path].ns);
    printf("%9.2f\n", field[0].ns / best);
    return field[0].ns / best;
}

void bench_paths(void)
{
    const size_t blocks[] = {32, 64, 256, 2048};
    const double rates[] = {1, 10, 300};
    problem problems[] = {sweep_problem(15, 64, 0), sweep_problem(127, 256, 0),
                          sweep_problem(511, 1024, 0), room_problem(4096, 3, 0)};
    printf("\n%6s%7s%9s%7s%7s%9s%9s%9s%9s%9s\n", "form", "taps", "columns", "block", "Hz", "auto",
           "bands", "terms", "direct", "of best");
    double worst = 0;
    for (problem *p = problems; p < problems + RB_COUNT(problems); p++)
        for (size_t i = 0; i < 2 * RB_COUNT(blocks) * RB_COUNT(rates); i++) {
            p->comb = i % 2;
            p->hertz = rates[i / 2 % RB_COUNT(rates)];
            worst = fmax(worst, compare(p, blocks[i / 2 / RB_COUNT(rates)]));
        }
    printf("at worst the chosen path takes %.2f of the time of the best\n", worst);
}
