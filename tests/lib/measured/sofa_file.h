/* Writing SOFA files, for the tests and the benchmarks. A failure here aborts. */
#ifndef TEST_MEASURED_SOFA_FILE_H
#define TEST_MEASURED_SOFA_FILE_H

#include <hdf5.h>

/* It has a convention and a rate. Close it with H5Fclose(). */
hid_t sofa_create(const char *path, const char *convention, double rate);

void sofa_text(hid_t owner, const char *name, const char *text);

/* The sizes end with 0. It is compressed, in chunks that cut across every dimension. */
void sofa_array(hid_t file, const char *name, const hsize_t *sizes, const double *values);

/* `count` positions. With "degree" or "radian" among the units, they are spherical. */
void sofa_positions(hid_t file, const char *name, size_t count, const double *values,
                    const char *units);

/* A whole file of two ears. The directions are azimuth, elevation and distance. */
void save_head(const char *path, double rate, size_t count, const double *directions, size_t taps,
               const double *responses);

/* All of an array, which the caller frees. */
double *sofa_load(const char *path, const char *name, hsize_t sizes[4]);

#endif
