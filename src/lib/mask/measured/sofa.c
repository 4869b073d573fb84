/* libmysofa's own resampling changes the gain with the rate and is slow, so it only reads the file
 * and finds directions. */
#include "mask/measured/sofa.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "mask/designed/delay.h"
#include "mask/measured/resample.h"

#include <mysofa.h>
#include <string.h>

enum {
    EARS = 2,
    LEAST_RING = 4,     /* measurements at one elevation that count as a ring */
    USUAL_COLUMNS = 72, /* for a file that has no rings */
    MOST_COLUMNS = 360
};

typedef struct ring {
    size_t columns;
    size_t measurement[MOST_COLUMNS];
} ring;

/* As many columns as there are measurements at the nearest elevation, so that each is a true one.
 * The positions must be spherical. */
static size_t count_columns(const struct MYSOFA_HRTF *file, double elevation, float *radius)
{
    const float *where = file->SourcePosition.values;
    size_t nearest = 0;
    for (size_t i = 0; i < file->M; i++) {
        double closer =
            fabs(where[3 * nearest + 1] - elevation) - fabs(where[3 * i + 1] - elevation);
        if (closer > 0.1 || (closer > -0.1 && where[3 * i + 2] > 1.01F * where[3 * nearest + 2]))
            nearest = i;
    }
    *radius = where[3 * nearest + 2];
    size_t count = 0;
    for (size_t i = 0; i < file->M; i++)
        count += fabsf(where[3 * i + 1] - where[3 * nearest + 1]) < 0.1F &&
                 fabsf(where[3 * i + 2] - *radius) <= 0.01F * *radius;
    return count < LEAST_RING ? USUAL_COLUMNS : rb_min(count, MOST_COLUMNS);
}

static bool find_ring(struct MYSOFA_HRTF *file, double elevation, ring *found, rowband_error *error)
{
    float radius = 1;
    mysofa_tospherical(file);
    found->columns = count_columns(file, elevation, &radius);
    mysofa_tocartesian(file);
    struct MYSOFA_LOOKUP *lookup = mysofa_lookup_init(file);
    if (!lookup)
        return rb_fail_memory(error);
    int index = 0;
    for (size_t column = 0; index >= 0 && column < found->columns; column++) {
        float direction[] = {360 * (float)column / (float)found->columns, (float)elevation, radius};
        mysofa_s2c(direction);
        index = mysofa_lookup(lookup, direction);
        found->measurement[column] = (size_t)index;
    }
    mysofa_lookup_free(lookup);
    return index >= 0 ||
           rb_fail(error, ROWBAND_ERROR_INVALID, "the SOFA file's directions cannot be used");
}

/* In samples. A file gives one for each ear, or for each ear and measurement. */
static double delay_of(const struct MYSOFA_HRTF *file, size_t measurement, size_t ear)
{
    size_t index = file->DataDelay.elements > EARS ? measurement * EARS + ear : ear;
    return index < file->DataDelay.elements ? file->DataDelay.values[index] : 0;
}

static bool all_within(const struct MYSOFA_ARRAY *array, double low, double high)
{
    for (size_t i = 0; i < array->elements; i++)
        if (!(array->values[i] >= low && array->values[i] <= high))
            return false;
    return true;
}

static bool is_usable(struct MYSOFA_HRTF *file)
{
    return mysofa_check(file) == MYSOFA_OK && file->R == EARS && file->M > 0 && file->N > 0 &&
           file->DataIR.elements == (size_t)file->M * EARS * file->N &&
           file->SourcePosition.elements == (size_t)file->M * 3 &&
           file->DataSamplingRate.elements > 0 &&
           all_within(&file->DataSamplingRate, RB_MIN_RATE, RB_MAX_RATE) &&
           all_within(&file->DataDelay, 0, file->DataSamplingRate.values[0]) &&
           all_within(&file->SourcePosition, -1e6, 1e6) && all_within(&file->DataIR, -1e6, 1e6);
}

static void add_delayed(const float *response, size_t length, double delay, float *out)
{
    float kernel[RB_DELAY_WIDTH];
    rb_delay_taps(delay - floor(delay), 1, kernel);
    for (size_t i = 0; i < length; i++)
        for (size_t tap = 0; tap < RB_DELAY_WIDTH; tap++)
            out[(size_t)delay + i + tap] += response[i] * kernel[tap];
}

rb_bank *rb_sofa_ring(struct MYSOFA_HRTF *file, double elevation, rowband_error *error)
{
    ring found = {0};
    if (!find_ring(file, elevation, &found, error))
        return NULL;
    double longest = 0;
    for (size_t row = 0; row < found.columns * EARS; row++)
        longest = fmax(longest, delay_of(file, found.measurement[row / EARS], row % EARS));
    size_t taps = file->N + (longest > 0 ? (size_t)longest + RB_DELAY_WIDTH : 0);
    rb_bank *bank = rb_bank_new(taps, found.columns, EARS, taps, error);
    if (!bank)
        return NULL;
    bank->origin = longest > 0 ? RB_DELAY_CENTRE : 0;
    bank->interpolation = RB_CUBIC;
    bank->edge = RB_WRAP;
    for (size_t row = 0; row < found.columns * EARS; row++) {
        size_t measurement = found.measurement[row / EARS];
        const float *response = file->DataIR.values + (measurement * EARS + row % EARS) * file->N;
        float *out = rb_bank_row(bank, row / EARS, row % EARS);
        if (longest > 0)
            add_delayed(response, file->N, delay_of(file, measurement, row % EARS), out);
        else
            memcpy(out, response, file->N * sizeof *out);
    }
    return bank;
}

rb_bank *rb_sofa_bank(const char *path, double elevation, double rate, rowband_error *error)
{
    int fault = MYSOFA_OK;
    struct MYSOFA_HRTF *file = mysofa_load(path, &fault);
    rb_bank *measured = NULL;
    if (fault == MYSOFA_NO_MEMORY)
        rb_fail_memory(error);
    else if (!file || fault != MYSOFA_OK)
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "%s is not a SOFA file, or not one that libmysofa can read (error %d)", path,
                fault);
    else if (!is_usable(file))
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "%s does not hold two ears' impulse responses; its convention must be "
                "SimpleFreeFieldHRIR",
                path);
    else
        measured = rb_sofa_ring(file, elevation, error);
    rb_bank *bank =
        measured ? rb_bank_resample(measured, file->DataSamplingRate.values[0], rate, error) : NULL;
    rb_bank_free(measured);
    if (file)
        mysofa_free(file);
    return bank;
}
