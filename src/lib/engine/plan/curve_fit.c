#include "engine/plan/curve_fit.h"

enum {
    PAIRS = 4,
    TERMS = 2 * PAIRS
};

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
    /* Chebyshev's extrema, as shares of the way from either end. Among 16 frames the nearest to
     * them all differ. The even part and the odd are each a cubic in the square of the time. */
    static const double shares[PAIRS] = {0, 0.0495, 0.1883, 0.3887};
    double squares[PAIRS], even[PAIRS], odd[PAIRS], last = (double)(frames - 1), step = 2 / last;
    for (size_t i = 0; i < PAIRS; i++) {
        int frame = (int)(shares[i] * last + 0.5);
        double time = 1 - frame * step, early = positions[frame];
        double late = positions[frames - 1 - (size_t)frame];
        squares[i] = time * time;
        even[i] = (late + early) / 2;
        odd[i] = (late - early) * (0.5 / time);
    }
    for (size_t order = 1; order < PAIRS; order++)
        for (size_t i = PAIRS - 1; i >= order; i--) {
            double inverse = 1 / (squares[i] - squares[i - order]);
            even[i] = (even[i] - even[i - 1]) * inverse;
            odd[i] = (odd[i] - odd[i - 1]) * inverse;
        }
    rb_newton_to_powers(even, squares, PAIRS);
    rb_newton_to_powers(odd, squares, PAIRS);
    double *c = curve->coefficient;
    for (size_t i = 0; i < PAIRS; i++) {
        c[2 * i] = even[i];
        c[2 * i + 1] = odd[i];
    }
    rb_extent extent = kernels->extent(positions, frames, c, TERMS);
    curve->terms = extent.low == extent.high ? 1 : TERMS;
    curve->low = extent.low;
    curve->high = extent.high;
    curve->error = extent.error;
}
