/* Published sets, read by HDF5 alone. A failure here fails the test. */
#ifndef TEST_MEASURED_RECORDED_H
#define TEST_MEASURED_RECORDED_H

#include <stddef.h>

typedef struct recorded_set {
    char path[4096];
    double rate;
    size_t count, receivers, emitters, taps;
    double *responses; /* by measurement, receiver and emitter, with their whole delays put in */
    double *positions; /* three for each measurement, as the file has them */
} recorded_set;

/* `name` is that of an outside file, or a whole path. `moving` is the array of positions. */
recorded_set load_recorded(const char *name, const char *moving);
void free_recorded(recorded_set *set);

const double *recorded_response(const recorded_set *set, size_t measurement, size_t channel);

#endif
