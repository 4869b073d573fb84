/* A SOFA file (AES69) of impulse responses: all that it says but the taps, in metres. */
#ifndef RB_MASK_SOFA_SOFA_H
#define RB_MASK_SOFA_SOFA_H

#include "base/limits.h"
#include "base/memory.h"
#include "mask/geometry/points.h"
#include "mask/sofa/hdf5_file.h"

typedef struct rb_sofa {
    rb_hdf5 *file;
    rb_pool pool;
    char convention[RB_ATTRIBUTE_SIZE];
    size_t measurements, receivers, emitters, taps;
    double rate;

    /* Its dimensions are measurement and receiver, and then emitter and tap in either order. */
    rb_array responses;
    size_t emitter_dimension, tap_dimension;
    rb_array delay_shape;
    double *delays;

    /* One of each for every measurement that is selected. At first they all are. */
    size_t selected, *measurement;
    rb_point *source, *listener, *view, *up;
    bool source_by_angles;             /* as it was written */
    rb_point emitter[RB_MAX_CHANNELS]; /* from the source */

    /* The emitters whose taps are read, in the order of their channels. At first it is all. */
    size_t used_emitters, used_emitter[RB_MAX_CHANNELS];
} rb_sofa;

/* Close it even if this fails. Messages do not name the file. */
bool rb_sofa_open(rb_sofa *sofa, const char *path, rowband_error *error);
void rb_sofa_close(rb_sofa *sofa);

/* In samples. It may be negative. */
double rb_sofa_delay(const rb_sofa *sofa, size_t measurement, size_t receiver, size_t emitter);

#endif
