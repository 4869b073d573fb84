#include "measured/recorded.h"

#include "measured/sofa_file.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

recorded_set load_recorded(const char *name, const char *moving)
{
    recorded_set set = {0};
    snprintf(set.path, sizeof set.path, "%s", *name == '/' ? name : outside_file(name));
    hsize_t sizes[4], other[4];
    double *written = sofa_load(set.path, "Data.IR", sizes);
    double *rate = sofa_load(set.path, "Data.SamplingRate", other);
    set.positions = sofa_load(set.path, moving, other);
    double *delays = sofa_load(set.path, "Data.Delay", other), latest = 0;
    size_t delay_count = other[0] * other[1] * other[2], taps = sizes[sizes[3] > 1 ? 3 : 2];
    for (size_t i = 0; i < delay_count; i++) {
        ck_assert(delays[i] >= 0 && delays[i] == floor(delays[i]));
        latest = fmax(latest, delays[i]);
    }
    set.rate = *rate;
    set.count = sizes[0];
    set.receivers = sizes[1];
    set.emitters = sizes[3] > 1 ? sizes[2] : 1;
    set.taps = taps + (size_t)latest;
    size_t rows = set.count * set.receivers * set.emitters;
    set.responses = calloc(rows * set.taps, sizeof(double));
    for (size_t row = 0; delay_count > 0 && row < rows; row++)
        memcpy(set.responses + row * set.taps + (size_t)delays[row % delay_count],
               written + row * taps, taps * sizeof(double));
    free(written);
    free(rate);
    free(delays);
    return set;
}

void free_recorded(recorded_set *set)
{
    free(set->responses);
    free(set->positions);
}

/* A mask's channels are the receivers of each emitter in turn. */
const double *recorded_response(const recorded_set *set, size_t measurement, size_t channel)
{
    size_t row = (measurement * set->receivers + channel % set->receivers) * set->emitters +
                 channel / set->receivers;
    return set->responses + row * set->taps;
}
