#include "bench.h"
#include "support/random.h"

#include <math.h>
#include <stdlib.h>

problem sweep_problem(size_t taps, size_t columns, double hertz)
{
    return (problem){
        {reference_sweep(taps, columns), taps, columns, taps / 2, 3, false}, hertz, false};
}

/* Noise that dies away by 60 dB. */
problem room_problem(size_t taps, size_t columns, double hertz)
{
    float *values = must_allocate(taps * columns, sizeof *values);
    random_fill(&(random_source){taps}, values, taps * columns);
    for (size_t i = 0; i < taps * columns; i++)
        values[i] *= (float)(pow(10, -3 * (double)(i % taps) / (double)taps) / sqrt((double)taps));
    return (problem){{values, taps, columns, 0, 1, false}, hertz, false};
}

double problem_position(const problem *p, size_t frame)
{
    return 0.5 - cos(2 * M_PI * p->hertz * (double)frame / RATE) / 2;
}

const float *noise(void)
{
    static float *values;
    if (!values) {
        values = must_allocate(2 * FRAMES, sizeof *values);
        random_fill(&(random_source){1}, values, 2 * FRAMES);
        for (size_t n = 0; n < 2 * FRAMES; n++)
            values[n] /= 4;
    }
    return values;
}

const float *bursts(void)
{
    static float *values;
    if (!values) {
        values = must_allocate(2 * FRAMES + 4096, sizeof *values);
        for (size_t n = 0; n < 2 * FRAMES; n++) {
            double t = (double)n / RATE, swell = fmax(sin(2 * M_PI * 4 * t), 0);
            values[n] = noise()[n] * (float)(0.003 + swell * (1 + 0.8 * sin(2 * M_PI * 0.7 * t)));
        }
    }
    return values;
}

double problem_error(const problem *p, const float *y)
{
    size_t length = FRAMES - p->bank.origin, step = p->bank.taps > 4096 ? 1201 : 61;
    double *positions = must_allocate(FRAMES, sizeof *positions);
    double *truth = must_allocate(length / step, sizeof *truth);
    for (size_t n = 0; n < FRAMES; n++)
        positions[n] = problem_position(p, n);
    for (size_t i = 0; i < length / step; i++)
        truth[i] = reference_frame(&p->bank, p->comb, positions, noise(), FRAMES, i * step);
    double error = reference_error_db(y + p->bank.origin, step, truth, length / step);
    free(positions);
    free(truth);
    return error;
}
