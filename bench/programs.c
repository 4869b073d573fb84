/* Whole processes, start-up and files included. */
#include "base/numbers.h"
#include "bench.h"

#include <rowband/inspect.h>

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define LONG_FRAMES ((size_t)600 * RATE)

typedef struct usage {
    double cpu, wall;
} usage;

static usage run_once(const char *command)
{
    double start = wall_seconds();
    pid_t child = fork();
    if (child == 0) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status;
    struct rusage used;
    if (child < 0 || wait4(child, &status, 0, &used) < 0 || status != 0)
        give_up(command);
    return (usage){(double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                       1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec),
                   wall_seconds() - start};
}

static void run_in_turn(const char *const *commands, usage *best, size_t count)
{
    for (int round = 0; round < 5; round++)
        for (size_t i = 0; i < count; i++) {
            usage used = run_once(commands[i]);
            best[i].cpu = round ? fmin(best[i].cpu, used.cpu) : used.cpu;
            best[i].wall = round ? fmin(best[i].wall, used.wall) : used.wall;
        }
}

/* Repeats the first `period` frames of the sound to make up the frames. */
static void save_sound(const char *path, const float *sound, size_t frames, size_t period,
                       int channels, int encoding)
{
    SF_INFO info = {.samplerate = RATE, .channels = channels, .format = SF_FORMAT_WAV | encoding};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    if (!file)
        give_up(sf_strerror(NULL));
    for (size_t at = 0; at < frames; at += period)
        sf_writef_float(file, sound, (sf_count_t)rb_min(period, frames - at));
    sf_close(file);
}

static void save_taps(const float *taps, size_t count)
{
    save_sound("taps.wav", taps, count, count, 1, SF_FORMAT_FLOAT);
    FILE *text = fopen("taps.txt", "w");
    if (!text)
        give_up("cannot write taps.txt");
    for (size_t k = 0; k < count; k++)
        fprintf(text, "%.9g\n", taps[k]);
    fclose(text);
}

/* `early` is how many frames the program takes off the start. */
static double error_of(const problem *p, const char *path, size_t early)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        give_up(sf_strerror(NULL));
    problem shifted = *p;
    shifted.bank.origin = early;
    float *y = must_allocate(FRAMES, sizeof *y);
    sf_readf_float(file, y + early, (sf_count_t)(FRAMES - early));
    sf_close(file);
    double error = problem_error(&shifted, y);
    free(y);
    return error;
}

static void compare_still(size_t taps)
{
    problem p = room_problem(taps, 1, 0);
    save_taps(p.bank.values, taps);
    /* afir's gain option is `gtype` up to ffmpeg 6, and `irnorm` from 7. */
    run_once("ffmpeg -v 0 -h filter=afir | grep -q irnorm && gain=irnorm=-1;"
             "echo ${gain:-gtype=none:irgain=0.5} >gain.txt");
    const char *const commands[] = {
        "exec sox -V1 mono.wav sox.wav fir taps.txt",
        "read gain <gain.txt; exec ffmpeg -v error -y -i mono.wav -i taps.wav -lavfi "
        "afir=$gain:minp=256:maxp=8192:precision=float -c:a pcm_f32le afir.wav",
        "exec '" BENCH_PROGRAM "' render still.yaml mono.wav ours.wav 2>/dev/null"};
    const char *const names[] = {"sox fir", "ffmpeg afir", "rowband render"};
    const char *const outputs[] = {"sox.wav", "afir.wav", "ours.wav"};
    usage best[3];
    run_in_turn(commands, best, 3);
    printf("\nstill, %-6zu taps, mono %10s%10s%10s\n", taps, "ns", "of sox", "error dB");
    for (size_t i = 0; i < 3; i++)
        printf("%-25s%10.2f%10.2f%10.1f\n", names[i], 1e9 * best[i].cpu / LONG_FRAMES,
               best[i].cpu / best[0].cpu, error_of(&p, outputs[i], i ? 0 : (taps - 1) / 2));
}

static void compare_sweep(void)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load("sweep", &error);
    rowband_engine *engine = preset ? rowband_engine_new(preset, RATE, 1, NULL, &error) : NULL;
    if (!engine)
        give_up(error.message);
    size_t taps = (size_t)rowband_stage_get(engine, 0, ROWBAND_STAGE_TAPS);
    float *mask = must_allocate(taps, sizeof *mask);
    rowband_stage_mask(engine, 0, 0, 0.5, mask);
    save_taps(mask, taps);
    free(mask);
    rowband_engine_free(engine);
    rowband_preset_free(preset);

    save_sound("stereo.wav", noise(), LONG_FRAMES, FRAMES, 2, SF_FORMAT_PCM_16);
    save_sound("minute.wav", noise(), LONG_FRAMES / 10, FRAMES, 2, SF_FORMAT_PCM_16);
    const char *const commands[] = {
        "exec sox -V1 -D stereo.wav sox.wav fir taps.txt",
        "exec '" BENCH_PROGRAM "' render sweep stereo.wav ours.wav 2>/dev/null",
        "exec '" BENCH_PROGRAM "' render sweep minute.wav short.wav 2>/dev/null"};
    const char *const names[] = {"sox fir, still, 10 min", "render sweep, 10 min",
                                 "render sweep, 1 min"};
    usage best[3];
    run_in_turn(commands, best, 3);
    printf("\n16-bit stereo, %-4zu taps %10s%10s%10s%10s\n", taps, "CPU s", "of sox", "wall s",
           "of sox");
    for (size_t i = 0; i < 3; i++)
        printf("%-25s%10.3f%10.2f%10.3f%10.2f\n", names[i], best[i].cpu, best[i].cpu / best[0].cpu,
               best[i].wall, best[i].wall / best[0].wall);
}

void bench_programs(void)
{
    char folder[] = "/tmp/rowband-bench-XXXXXX";
    char *home = getcwd(NULL, 0);
    if (!home || !mkdtemp(folder) || chdir(folder) != 0)
        give_up("cannot make a temporary folder");
    compare_sweep();
    run_once("rm ./*.wav; printf 'rowband: 1\\nmask: {impulses: [taps.wav]}\\n' >still.yaml");
    save_sound("mono.wav", noise(), LONG_FRAMES, FRAMES, 1, SF_FORMAT_FLOAT);
    compare_still(511);
    compare_still(131071);
    run_once("rm ./*.wav ./*.txt still.yaml");
    if (chdir(home) != 0 || rmdir(folder) != 0)
        give_up("cannot remove the temporary folder");
    free(home);
}
