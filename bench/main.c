#include "base/numbers.h"
#include "bench.h"
#include "dsp/kernels.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *about;
    void (*run)(void);
} parts[] = {
    {"peers", "time and error beside zita-convolver and the direct form", bench_peers},
    {"use", "a hand, a formula, and a host's blocks and calls, beside an LFO", bench_use},
    {"sleep", "calls that come once in a block's time, beside zita-convolver", bench_sleep},
    {"programs", "whole processes beside SoX's fir and ffmpeg's afir", bench_programs},
    {"callback", "the worst callback of heavy presets, paced in real time", bench_callback},
    {"spaces", "a source that moves over a sphere, and tracked 7.1 in a room", bench_spaces},
    {"shapes", "shapes on two axes, beside the same on one", bench_shapes},
    {"scaling", "cost against taps, and on denormal input", bench_scaling},
    {"paths", "the chosen path against each forced one", bench_paths},
    {"presets", "the time that each shipped preset takes to start and to run", bench_presets},
    {"instances", "the memory of 64 instances of the plug-in", bench_instances},
    {"plot", "error against cost, drawn to error-cost.png", bench_plot},
};

static bool is_named(const char *name, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc == 1;
}

int main(int argc, char **argv)
{
    int known = 0;
    for (size_t i = 0; i < RB_COUNT(parts); i++)
        known += is_named(parts[i].name, argc, argv);
    if (known < argc - 1) {
        puts("usage: bench/run [PART...]\n");
        for (size_t i = 0; i < RB_COUNT(parts); i++)
            printf("  %-10s%s\n", parts[i].name, parts[i].about);
        return is_named("--help", argc, argv) ? 0 : 2;
    }
    /* Most processors have these and no wider ones. */
    for (const rb_kernels *set = rb_kernels_best(); set; set = set->narrower)
        if (strcmp(set->name, "avx2") == 0)
            setenv("ROWBAND_SIMD", set->name, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < RB_COUNT(parts); i++) {
        if (!is_named(parts[i].name, argc, argv))
            continue;
        printf("\n== %s: %s\n", parts[i].name, parts[i].about);
        parts[i].run();
    }
    return 0;
}
