#include "dsp/transform.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/fftw_planner.h"

#include <fftw3.h>
#include <stdlib.h>

static void fill_twiddles(const rb_shape *shape, size_t lanes)
{
    for (size_t at = 0; at < shape->bins; at++) {
        size_t row = at / lanes, part = row % shape->parts;
        size_t n = row / shape->parts * lanes + at % lanes;
        double angle = RB_PI * (double)(n * (1 + 4 * part)) / (double)(2 * shape->bins);
        shape->twiddle[at + row * lanes] = (float)cos(angle);
        shape->twiddle[at + row * lanes + lanes] = (float)sin(angle);
    }
}

static fftwf_plan plan_parts(const rb_shape *shape, fftwf_complex *work, int sign)
{
    int parts = (int)shape->parts, each = (int)shape->bins / parts;
    /* Estimated plans start at once, and give the same bits on every run. */
    return fftwf_plan_many_dft(1, &each, parts, work, NULL, shape->woven ? parts : 1,
                               shape->woven ? 1 : each, work + shape->bins, NULL, 1, each, sign,
                               FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

bool rb_transform_init(rb_transform *transform, size_t bins, const rb_kernels *kernels)
{
    *transform = (rb_transform){.bins = bins, .kernels = rb_kernels_for(kernels, bins)};
    size_t parts = rb_parts_of(bins, transform->kernels->lanes);
    transform->shape = (rb_shape){bins, parts, rb_is_woven(bins, parts),
                                  rb_aligned_calloc(2 * bins, sizeof(float))};
    fftwf_complex *work = rb_aligned_calloc(2 * bins, sizeof *work);
    if (transform->shape.twiddle && work) {
        fill_twiddles(&transform->shape, transform->kernels->lanes);
        rb_fftw_make_safe();
        transform->there = plan_parts(&transform->shape, work, FFTW_BACKWARD);
        transform->back = plan_parts(&transform->shape, work, FFTW_FORWARD);
    }
    free(work);
    return transform->there && transform->back;
}

void rb_transform_release(rb_transform *transform)
{
    if (transform->there)
        fftwf_destroy_plan(transform->there);
    if (transform->back)
        fftwf_destroy_plan(transform->back);
    free(transform->shape.twiddle);
}

void rb_transform_forward(const rb_transform *transform, float *spectrum, const float *low,
                          const float *high, float sign, float *work)
{
    size_t bins = transform->bins;
    transform->kernels->twist(work, low, high, sign, &transform->shape);
    fftwf_execute_dft(transform->there, (fftwf_complex *)work, (fftwf_complex *)work + bins);
    transform->kernels->to_rows(spectrum, work + 2 * bins, &transform->shape);
}

void rb_transform_add_inverse(const rb_transform *transform, float *low, float *high,
                              const float *spectrum, float *work)
{
    size_t bins = transform->bins;
    transform->kernels->from_rows(work, spectrum, &transform->shape);
    fftwf_execute_dft(transform->back, (fftwf_complex *)work, (fftwf_complex *)work + bins);
    transform->kernels->untwist(low, high, work + 2 * bins, &transform->shape);
}
