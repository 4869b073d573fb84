#include "bench.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns the seconds that it took to start. */
static double measure(const char *path, float *out)
{
    const rowband_option options[] = {{ROWBAND_OPTION_DURATION, 10}, {ROWBAND_OPTION_END, 0}};
    rowband_error error;
    double start = cpu_seconds();
    rowband_preset *preset = rowband_preset_load(path, &error);
    rowband_engine *engine = preset ? rowband_engine_new(preset, RATE, 2, options, &error) : NULL;
    if (!engine)
        give_up(error.message);
    double made = cpu_seconds();
    rowband_engine_process(engine, noise(), out, FRAMES);
    printf("%-24s%10.0f%10.1f%10.1f", strrchr(path, '/') + 1, 1e3 * (made - start),
           rowband_engine_get(engine, ROWBAND_MEMORY) / 1e6,
           1e9 * (cpu_seconds() - made) / (2 * FRAMES));
    for (int i = ROWBAND_BLOCKS_STILL; i <= ROWBAND_BLOCKS_DIRECT; i++)
        printf("%8.0f", rowband_engine_get(engine, (rowband_property)i));
    putchar('\n');
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    return made - start;
}

void bench_presets(void)
{
    char folder[4000], pattern[4096];
    rowband_error error;
    if (rowband_preset_directory(folder, sizeof folder, &error) != ROWBAND_OK)
        give_up(error.message);
    snprintf(pattern, sizeof pattern, "%s/*.yaml", folder);
    glob_t found;
    if (glob(pattern, 0, NULL, &found) != 0)
        give_up("there are no presets");
    float *out = must_allocate(2 * FRAMES, sizeof *out);
    printf("\n%-24s%10s%10s%10s%8s%8s%8s%8s\n", "stereo, block 256", "start ms", "MB", "ns",
           "still", "bands", "terms", "direct");
    double slowest = 0;
    for (size_t i = 0; i < found.gl_pathc; i++)
        slowest = fmax(slowest, measure(found.gl_pathv[i], out));
    printf("the slowest starts in %.0f ms\n", 1e3 * slowest);
    globfree(&found);
    free(out);
}
