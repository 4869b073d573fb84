#include "matrix/bands.h"

#include "base/memory.h"
#include "dsp/fftw_planner.h"

#include <fftw3.h>
#include <stdlib.h>

bool rb_band_transform_init(rb_band_transform *transform, size_t columns)
{
    size_t bands = columns / 2 + 1;
    double *in_columns = rb_aligned_calloc(columns, sizeof *in_columns);
    double complex *in_bands = rb_aligned_calloc(bands, sizeof *in_bands);
    *transform = (rb_band_transform){
        .columns = columns, .bands = bands, .in_columns = in_columns, .in_bands = in_bands};
    if (!in_columns || !in_bands)
        return false;
    rb_fftw_make_safe();
    transform->to_bands = fftw_plan_dft_r2c_1d((int)columns, in_columns, in_bands, FFTW_ESTIMATE);
    transform->to_columns = fftw_plan_dft_c2r_1d((int)columns, in_bands, in_columns, FFTW_ESTIMATE);
    return transform->to_bands && transform->to_columns;
}

void rb_band_transform_release(rb_band_transform *transform)
{
    if (transform->to_bands)
        fftw_destroy_plan(transform->to_bands);
    if (transform->to_columns)
        fftw_destroy_plan(transform->to_columns);
    free(transform->in_columns);
    free(transform->in_bands);
    *transform = (rb_band_transform){0};
}

void rb_columns_to_bands(rb_band_transform *transform)
{
    for (size_t column = 0; column < transform->columns; column++)
        transform->in_columns[column] /= (double)transform->columns;
    fftw_execute(transform->to_bands);
}

/* A transform from complex to real supplies both the weights w_k and the real part. */
void rb_bands_to_columns(rb_band_transform *transform)
{
    fftw_execute(transform->to_columns);
}

static bool transform_along_taps(double complex *values, size_t count, size_t taps, int direction)
{
    int length = (int)taps;
    rb_fftw_make_safe();
    fftw_plan plan = fftw_plan_many_dft(1, &length, (int)count, values, NULL, 1, length, values,
                                        NULL, 1, length, direction, FFTW_ESTIMATE);
    if (!plan)
        return false;
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return true;
}

bool rb_bands_to_responses(double complex *bands, size_t count, size_t taps)
{
    return transform_along_taps(bands, count, taps, FFTW_FORWARD);
}

bool rb_responses_to_bands(double complex *responses, size_t count, size_t taps)
{
    if (!transform_along_taps(responses, count, taps, FFTW_BACKWARD))
        return false;
    for (size_t i = 0; i < count * taps; i++)
        responses[i] /= (double)taps;
    return true;
}
