#include "device/definition.h"

#include "support/command.h"
#include "support/live_rig.h"
#include "support/reference.h"

#include "base/numbers.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>

#define TAPS 127
#define COLUMNS 64

/* The first tap marks the first frame of input. */
static float *make_bank(void)
{
    float *values = reference_sweep(TAPS, COLUMNS);
    for (size_t column = 0; column < COLUMNS; column++)
        values[column * TAPS] = 0.25F;
    return values;
}

void save_sweep_and_noise(double seconds)
{
    float *values = make_bank();
    FILE *file = fopen("bank.csv", "w");
    for (size_t tap = 0; tap < TAPS; tap++)
        for (size_t column = 0; column < COLUMNS; column++)
            fprintf(file, "%.9g%c", values[column * TAPS + tap], column + 1 < COLUMNS ? ',' : '\n');
    fclose(file);
    free(values);
    save_text("p.yaml", "mask: {matrix: bank.csv, interpolation: cubic}\n"
                        "motion: {lfo: sine, rate: 2}\n");
    run_ok("sox -R -r 48000 -n -e float in.wav synth %g whitenoise vol 0.2 dcshift 0.25", seconds);
}

size_t first_sound(const sound_file *sound)
{
    size_t i = 0;
    while (i < sound->frames * sound->channels && fabsf(sound->samples[i]) < 1e-3F)
        i++;
    return i / sound->channels;
}

static double error_db(const sound_file *in, const float *heard, size_t start, bool comb)
{
    float *values = make_bank();
    double *positions = calloc(in->frames, sizeof *positions);
    double *truth = calloc(in->frames, sizeof *truth);
    for (size_t i = 0; i < in->frames; i++)
        positions[i] = 0.5 - 0.5 * cos(2 * RB_PI * 2 * (double)(start + i) / RIG_RATE);
    reference_stream(&(reference_bank){values, TAPS, COLUMNS, .order = 3}, comb, positions,
                     in->samples, in->frames, truth);
    double worst = fmax(reference_error_db(heard, 2, truth, in->frames),
                        reference_error_db(heard + 1, 2, truth, in->frames));
    free(values);
    free(positions);
    free(truth);
    return worst;
}

/* The program starts some blocks before the microphone does, and its own recording says how many:
 * the motion's clock runs from there. */
double heard_error_db(bool comb)
{
    sound_file in = load_sound("in.wav");
    sound_file heard = load_sound("heard.wav");
    sound_file recorded = load_sound("r.wav");
    ck_assert(heard.channels == 2 && recorded.channels == 2);
    size_t start = first_sound(&recorded);
    size_t late = first_sound(&heard);
    bool same = heard.frames >= late + in.frames && recorded.frames >= start + in.frames;
    for (size_t i = 0; same && i < 2 * in.frames; i++)
        same = heard.samples[2 * late + i] == recorded.samples[2 * start + i];
    double error = same ? error_db(&in, heard.samples + 2 * late, start, comb) : 0;
    free(in.samples);
    free(heard.samples);
    free(recorded.samples);
    return error;
}

double json_number(const char *text, const char *key)
{
    cJSON *object = cJSON_Parse(text);
    double value = cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
    cJSON_Delete(object);
    ck_assert_msg(!isnan(value), "no number %s in: %s", key, text);
    return value;
}
