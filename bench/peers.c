#include "base/numbers.h"
#include "bench.h"
#include "dsp/kernels.h"

#include <stdio.h>

#define BLOCK 256

typedef struct row {
    const char *name;
    problem problem;
    bool with_direct_form;
} row;

/* The first row is zita-convolver's, and the others are timed against it. */
static void compare(const row *rows, size_t count, int rounds)
{
    contender field[32];
    const char *names[RB_COUNT(field)];
    size_t size = 0;
    names[size] = rows[0].name;
    field[size++] = zita(&rows[0].problem);
    for (const row *r = rows + 1; r < rows + count; r++) {
        size_t first = size;
        for (const rb_kernels *set = rb_kernels_best(); set; set = set->narrower)
            field[size++] = ours(&r->problem, BLOCK, -90, ROWBAND_PATH_AUTO, set->name);
        if (r->with_direct_form)
            field[size++] = direct_form(&r->problem);
        for (size_t i = first; i < size; i++)
            names[i] = i == first ? r->name : "";
    }
    race(field, size, FRAMES, rounds, true);
    printf("\n%-30s%-18s%10s%10s%10s\n", "mono, block 256", "", "ns", "of zita", "error dB");
    for (size_t i = 0; i < size; i++)
        printf("%-30s%-18s%10.2f%10.2f%10.1f\n", names[i], field[i].name, field[i].ns,
               field[i].ns / field[0].ns, field[i].error);
}

static problem as_comb(problem p)
{
    p.comb = true;
    return p;
}

void bench_peers(void)
{
    const row short_masks[] = {
        {"still, 512 taps", room_problem(512, 1, 0), false},
        {"still, 511 taps", sweep_problem(511, 1, 0), true},
        {"sweep, 0.2 Hz, conv", sweep_problem(511, 1024, 0.2), false},
        {"sweep, 0.2 Hz, comb", as_comb(sweep_problem(511, 1024, 0.2)), true},
        {"sweep, 2 Hz, conv", sweep_problem(511, 1024, 2), false},
        {"sweep, 2 Hz, comb", as_comb(sweep_problem(511, 1024, 2)), true},
    };
    compare(short_masks, RB_COUNT(short_masks), 30);
    const row long_masks[] = {
        {"still, 131072 taps", room_problem(131072, 1, 0), false},
        {"still, 131072 taps", room_problem(131072, 1, 0), false},
        {"two such masks, 0.2 Hz, conv", room_problem(131072, 2, 0.2), false},
        {"two such masks, 0.2 Hz, comb", as_comb(room_problem(131072, 2, 0.2)), false},
    };
    compare(long_masks, RB_COUNT(long_masks), 15);
}
