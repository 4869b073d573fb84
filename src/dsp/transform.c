#include "dsp/transform.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/planner.h"

#include <fftw3.h>
#include <stdlib.h>

bool rb_transform_init(rb_transform *transform, size_t bins, const rb_kernels *kernels)
{
    *transform = (rb_transform){.bins = bins, .kernels = rb_kernels_for(kernels, bins)};
    transform->twiddle = rb_aligned_calloc(2 * bins, sizeof(float));
    fftwf_complex *work = rb_aligned_calloc(2 * bins, sizeof *work);
    if (transform->twiddle && work) {
        for (size_t n = 0; n < bins; n++) {
            double angle = RB_PI * (double)n / (double)(2 * bins);
            transform->twiddle[n] = (float)cos(angle);
            transform->twiddle[bins + n] = (float)sin(angle);
        }
        /* Estimated plans start at once, and give the same bits on every run. */
        unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
        rb_planner_make_safe();
        transform->there = fftwf_plan_dft_1d((int)bins, work, work + bins, FFTW_BACKWARD, flags);
        transform->back = fftwf_plan_dft_1d((int)bins, work, work + bins, FFTW_FORWARD, flags);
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
    free(transform->twiddle);
}

void rb_transform_forward(const rb_transform *transform, float *spectrum, const float *low,
                          const float *high, float sign, float *work)
{
    size_t bins = transform->bins;
    transform->kernels->twist(work, low, high, sign, transform->twiddle, bins);
    fftwf_execute_dft(transform->there, (fftwf_complex *)work, (fftwf_complex *)work + bins);
    transform->kernels->to_rows(spectrum, work + 2 * bins, bins);
}

void rb_transform_inverse(const rb_transform *transform, float *low, float *high,
                          const float *spectrum, float *work)
{
    size_t bins = transform->bins;
    transform->kernels->from_rows(work, spectrum, bins);
    fftwf_execute_dft(transform->back, (fftwf_complex *)work, (fftwf_complex *)work + bins);
    transform->kernels->untwist(low, high, work + 2 * bins, transform->twiddle, bins);
}
