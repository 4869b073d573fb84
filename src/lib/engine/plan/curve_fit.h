/* A polynomial through positions that no motion could foretell. */
#ifndef RB_ENGINE_PLAN_CURVE_FIT_H
#define RB_ENGINE_PLAN_CURVE_FIT_H

#include "dsp/kernels.h"
#include "motion/motion.h"

#define RB_FEWEST_TO_FIT 16 /* frames */

/* The curve's error is measured at every frame. */
void rb_curve_fit(const double *positions, size_t frames, const rb_kernels *kernels,
                  rb_curve *curve);

/* Turns the coefficients of Newton's form through these times into those of the powers of time. */
void rb_newton_to_powers(double *coefficient, const double *times, size_t terms);

/* Writes each frame's time, from middle - half at the first to middle + half at the last. */
void rb_frame_times(double *times, size_t frames, double middle, double half);

static inline double rb_polynomial_at(const double *coefficient, size_t terms, double time)
{
    double sum = 0;
    while (terms-- > 0)
        sum = sum * time + coefficient[terms];
    return sum;
}

#endif
