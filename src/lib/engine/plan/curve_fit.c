#include "engine/plan/curve_fit.h"

#include "base/numbers.h"

void rb_curve_fitter_init(rb_curve_fitter *fitter, size_t block, const rb_kernels *kernels,
                          rb_pool *pool)
{
    *fitter = (rb_curve_fitter){.block = block, .kernels = kernels};
    fitter->times = rb_pool_take(pool, block, sizeof(double));
    for (size_t n = 0; fitter->times && n < block; n++)
        fitter->times[n] = 2 * (double)n / (double)(block - 1) - 1;
    /* The frames nearest to Chebyshev's extrema. In a block of 16 or more they all differ. */
    for (size_t i = 0; i < RB_FIT_TERMS; i++) {
        double share = (1 - cos(RB_PI * (double)i / (RB_FIT_TERMS - 1))) / 2;
        fitter->frame[i] = (size_t)lround(share * (double)(block - 1));
    }
}

void rb_find_range(const double *values, size_t count, double *low, double *high)
{
    /* Four at a time, since each comparison waits for the last. */
    double least[4], most[4];
    for (size_t i = 0; i < 4; i++)
        least[i] = most[i] = values[count - 1 - rb_min(i, count - 1)];
    for (size_t n = 0; n + 4 <= count; n += 4)
        for (size_t i = 0; i < 4; i++) {
            least[i] = values[n + i] < least[i] ? values[n + i] : least[i];
            most[i] = values[n + i] > most[i] ? values[n + i] : most[i];
        }
    *low = least[0];
    *high = most[0];
    for (size_t i = 1; i < 4; i++) {
        *low = least[i] < *low ? least[i] : *low;
        *high = most[i] > *high ? most[i] : *high;
    }
}

void rb_curve_fit(const rb_curve_fitter *fitter, const double *positions, double *work,
                  rb_curve *curve)
{
    /* Newton's divided differences, and from those the powers of time. */
    double *c = curve->coefficient, time[RB_FIT_TERMS];
    for (size_t i = 0; i < RB_FIT_TERMS; i++) {
        time[i] = fitter->times[fitter->frame[i]];
        c[i] = positions[fitter->frame[i]];
    }
    for (size_t order = 1; order < RB_FIT_TERMS; order++)
        for (size_t i = RB_FIT_TERMS - 1; i >= order; i--)
            c[i] = (c[i] - c[i - 1]) / (time[i] - time[i - order]);
    for (size_t order = RB_FIT_TERMS - 1; order-- > 0;)
        for (size_t i = order; i + 1 < RB_FIT_TERMS; i++)
            c[i] -= time[order] * c[i + 1];
    curve->terms = RB_FIT_TERMS;

    double below, above;
    fitter->kernels->polynomial(work, fitter->times, fitter->block, c, RB_FIT_TERMS);
    for (size_t n = 0; n < fitter->block; n++)
        work[n] -= positions[n];
    rb_find_range(work, fitter->block, &below, &above);
    curve->error = fmax(above, -below);
    rb_find_range(positions, fitter->block, &curve->low, &curve->high);
}
