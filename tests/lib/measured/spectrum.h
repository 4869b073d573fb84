#ifndef TEST_MEASURED_SPECTRUM_H
#define TEST_MEASURED_SPECTRUM_H

#include <stddef.h>

/* Bins 0 to length / 2, of `count` values with silence after them. The caller frees it. */
double *power_spectrum(const double *values, size_t count, size_t length);

#endif
