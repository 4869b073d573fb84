#include "engine/plan/curve_fit.h"

#define TERMS 8

void rb_newton_to_powers(double *coefficient, const double *times, size_t terms)
{
    for (size_t order = terms - 1; order-- > 0;)
        for (size_t i = order; i + 1 < terms; i++)
            coefficient[i] -= times[order] * coefficient[i + 1];
}

void rb_frame_times(double *times, size_t frames, double middle, double half)
{
    double first = middle - half, step = frames > 1 ? 2 * half / (double)(frames - 1) : 0;
    for (int n = 0; n < (int)frames; n++)
        times[n] = first + n * step;
}

void rb_curve_fit(const double *positions, size_t frames, const rb_kernels *kernels,
                  rb_curve *curve)
{
    /* Chebyshev's extrema, as shares of the way. Among 16 frames the nearest to them all differ. */
    static const double shares[TERMS] = {0, 0.0495, 0.1883, 0.3887, 0.6113, 0.8117, 0.9505, 1};
    double *c = curve->coefficient, times[TERMS], last = (double)(frames - 1), step = 2 / last;
    for (size_t i = 0; i < TERMS; i++) {
        int frame = (int)(shares[i] * last + 0.5);
        times[i] = frame * step - 1;
        c[i] = positions[frame];
    }
    for (size_t order = 1; order < TERMS; order++)
        for (size_t i = TERMS - 1; i >= order; i--)
            c[i] = (c[i] - c[i - 1]) * (1 / (times[i] - times[i - order]));
    rb_newton_to_powers(c, times, TERMS);
    rb_extent extent = kernels->extent(positions, frames, c, TERMS);
    curve->terms = extent.low == extent.high ? 1 : TERMS;
    curve->low = extent.low;
    curve->high = extent.high;
    curve->error = extent.error;
}
