/* Measured spaces: a source that moves over a sphere, and a head that is tracked in a room. */
#include "base/numbers.h"
#include "bench.h"
#include "measured/sofa_file.h"
#include "pacing.h"
#include "support/random.h"

#include <rowband/inspect.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLOCK 256
#define HEAD(keys) "rowband: 1\nmask: {sofa: default" keys "}\n"
#define ROUND "azimuth: {lfo: saw, rate: 0.125}"
#define OVER ROUND ", elevation: {lfo: sine, rate: 0.1}"

/* One source */

static void process_source(contender *self, const float *in, float *out)
{
    float ears[2 * BLOCK];
    rowband_engine_process(self->state, in, ears, BLOCK);
    out[0] = ears[0];
}

/* What `orbit` was in release 1.0: the default head's level ring, as a cubic bank that wraps. */
static rowband_engine *plain_ring(void)
{
    const size_t columns = 72;
    rowband_engine *head = engine_of(HEAD(", align: false"), RATE, 1, BLOCK);
    size_t taps = (size_t)rowband_stage_get(head, 0, ROWBAND_STAGE_TAPS);
    float *values = must_allocate(2 * columns * taps, sizeof *values);
    for (size_t row = 0; row < 2 * columns; row++) {
        size_t column = row / 2;
        rowband_stage_mask(head, 0, row % 2, (double)column / (double)columns, values + row * taps);
    }
    rowband_engine_free(head);
    rowband_error error;
    rowband_preset *preset = rowband_preset_from_bank(values, taps, columns, 2, &error);
    bool set = preset && !rowband_preset_set(preset, "mask.interpolation", "cubic", &error) &&
               !rowband_preset_set(preset, "mask.edge", "wrap", &error) &&
               !rowband_preset_set(preset, "motion", "{lfo: saw, rate: 0.125}", &error);
    rowband_engine *engine = set ? rowband_engine_new(preset, RATE, 1, NULL, &error) : NULL;
    if (!engine)
        give_up(error.message);
    rowband_preset_free(preset);
    free(values);
    return engine;
}

static void race_sources(void)
{
    static const char *const rows[][2] = {
        {"a plain ring, as orbit was in 1.0", NULL},
        {"orbit", "orbit"},
        {"over the sphere", HEAD("") "motion: {" OVER "}"},
        {"the same, comb", HEAD("") "motion: {" OVER "}\nform: comb"},
        {"the same, not aligned", HEAD(", align: false") "motion: {" OVER "}"},
        {"the same, aligned, 8 times as fast",
         HEAD("") "motion: {azimuth: {lfo: saw, rate: 1}, elevation: {lfo: sine, rate: 0.8}}"}};
    contender field[RB_COUNT(rows)];
    for (size_t i = 0; i < RB_COUNT(rows); i++)
        field[i] = (contender){.block = BLOCK,
                               .state = i ? engine_of(rows[i][1], RATE, 1, BLOCK) : plain_ring(),
                               .process = process_source,
                               .release = release_engine};
    printf("\none source, block 256, %-15s%10s%10s\n", rowband_engine_simd(field->state), "ns",
           "times");
    race(field, RB_COUNT(rows), FRAMES, 9, false);
    for (size_t i = 0; i < RB_COUNT(rows); i++)
        printf("%-38s%10.1f%10.2f\n", rows[i][0], field[i].ns, field[i].ns / field->ns);
}

/* A tracked head */

#define ANGLES ((size_t)180)
#define TAPS ((size_t)(0.33 * RATE))
#define SPEAKERS ((size_t)7)
#define TRACKER_RATE 50

static const double speaker_azimuths[SPEAKERS] = {30, -30, 0, 150, -150, 90, -90};

/* A click that comes later and weaker to the far ear, and then as much energy again in noise that
 * dies away by 60 dB. No two responses share any of that, which is the costly case. */
static void make_response(double azimuth, size_t ear, random_source *random, double *taps)
{
    double towards = sin(azimuth * RB_PI / 180) * (ear ? -1 : 1), onset = 200 - 16 * towards;
    double level = 0.02, decay = pow(10, -3.0 / (double)TAPS);
    for (size_t k = 0; k < TAPS; k++, level *= decay) {
        double t = (double)k - onset;
        taps[k] = k > 300 ? level * random_between(random, -1, 1)
                          : (0.4 + 0.2 * towards) * exp(-t * t / 4) * cos(t);
    }
}

/* Either the head turns among seven speakers, or one speaker goes round the head. */
static void save_room(const char *path, size_t speakers)
{
    double *taps = must_allocate(ANGLES * 2 * speakers * TAPS, sizeof *taps), *next = taps;
    double angles[ANGLES][3], places[SPEAKERS][3];
    random_source random = {1};
    for (size_t m = 0; m < ANGLES; m++) {
        double angle = 360 * (double)m / ANGLES;
        memcpy(angles[m], (double[]){angle, 0, 2}, sizeof *angles);
        for (size_t i = 0; i < 2 * speakers; i++, next += TAPS)
            make_response(speakers > 1 ? speaker_azimuths[i % speakers] - angle : angle,
                          i / speakers, &random, next);
    }
    if (speakers == 1) {
        save_head(path, RATE, ANGLES, *angles, TAPS, taps);
    } else {
        for (size_t e = 0; e < speakers; e++)
            memcpy(places[e], (double[]){speaker_azimuths[e], 0, 2}, sizeof *places);
        hid_t file = sofa_create(path, "MultiSpeakerBRIR", RATE);
        sofa_array(file, "Data.IR", (hsize_t[]){ANGLES, 2, speakers, TAPS, 0}, taps);
        sofa_positions(file, "ListenerView", ANGLES, *angles, "degree, degree, metre");
        sofa_positions(file, "EmitterPosition", speakers, *places, "degree, degree, metre");
        sofa_positions(file, "SourcePosition", 1, (double[3]){0}, "metre");
        H5Fclose(file);
    }
    free(taps);
}

/* The head swings 45 degrees either way at 0.5 Hz, and nods and tilts a little. After a second it
 * glances aside as well, at up to 430 degrees a second. */
static void track(rowband_engine *engine, double now, double before)
{
    double t = floor(now * TRACKER_RATE) / TRACKER_RATE, glide = 1.9 / TRACKER_RATE;
    if (t <= before)
        return;
    double glance = -30 + 30 * cos(RB_PI * rb_clamp((t - 1.05) / 0.3, 0, 1));
    rowband_axis_set(engine, "yaw", 45 * sin(RB_PI * t) + glance, glide);
    rowband_axis_set(engine, "pitch", 10 * sin(2 * t), glide);
    rowband_axis_set(engine, "roll", 5 * sin(5 * t), glide);
}

#define CONTROLS "motion: {yaw: {control: 0}, pitch: {control: 0}, roll: {control: 0}}\n"

/* With no `control`, the tracker takes the axes over, and a comb's tail may follow late. */
static const struct {
    const char *name, *mask, *rest;
} listeners[] = {{"conv", "", CONTROLS},
                 {"comb, late tail", "", "form: comb\n"},
                 {"comb, exact", "", CONTROLS "form: comb\n"},
                 {"comb, exact, moving: 50 ms", ", moving: 50 ms", CONTROLS "form: comb\n"}};

static void pace_room(const char *path, size_t speakers, size_t row)
{
    char text[500];
    snprintf(text, sizeof text, "rowband: 1\nmask: {sofa: %s, speakers: 7.1%s}\n%s", path,
             listeners[row].mask, listeners[row].rest);
    double start = cpu_seconds();
    rowband_engine *engine = engine_of(text, RATE, 8, 128);
    double made = cpu_seconds(), bytes = rowband_engine_get(engine, ROWBAND_MEMORY);
    callback_loads load = pace_callbacks(engine, 8, track);
    printf("%-30s%9.2f%7.0f%7.2f%8.1f%8.1f%8.1f%10.1f\n", listeners[row].name, made - start,
           bytes / 1e6, bytes / (double)(ANGLES * 2 * speakers * TAPS * sizeof(float)), load.mean,
           load.worst_early, load.worst, load.worst_seen);
    rowband_engine_free(engine);
}

void bench_spaces(void)
{
    race_sources();
    puts("\ntracked 7.1, 180 angles of 0.33 s, block 128: memory, also in times the taps'; CPU "
         "time\n"
         "in % of the block, and its worst while the head swings, and when it glances aside");
    char path[] = "/tmp/rowband-bench-XXXXXX";
    int file = mkstemp(path);
    if (file < 0)
        give_up("cannot write in /tmp");
    close(file);
    for (size_t speakers = 1; speakers <= SPEAKERS; speakers += SPEAKERS - 1) {
        printf("\n%-30s%9s%7s%7s%8s%8s%8s%10s\n",
               speakers > 1 ? "seven speakers measured" : "one speaker measured", "start s", "MB",
               "times", "mean", "swing", "glance", "any run");
        save_room(path, speakers);
        for (size_t row = 0; row < RB_COUNT(listeners); row++)
            pace_room(path, speakers, row);
    }
    unlink(path);
}
