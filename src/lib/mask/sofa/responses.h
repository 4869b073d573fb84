/* The taps of a SOFA file, with its delays and its own gain. */
#ifndef RB_MASK_SOFA_RESPONSES_H
#define RB_MASK_SOFA_RESPONSES_H

#include "mask/bank.h"
#include "mask/sofa/sofa.h"

/* Where the taps lie at one rate, with room for the delays and for a resampler's ringing. */
typedef struct rb_sofa_frame {
    double rate;
    size_t origin, taps;
    size_t file_origin, file_taps; /* the same before resampling */
} rb_sofa_frame;

bool rb_sofa_frame_at(const rb_sofa *sofa, double rate, rb_sofa_frame *frame, rowband_error *error);

/* Is given each response once, as all the taps of the frame. The channels are the receivers of the
 * first emitter that is used, then those of the second, and so on. */
typedef void rb_response_taker(void *context, size_t column, size_t channel, const float *taps);

/* Reads the listed measurements a few at a time, so that a large file is never held twice. */
bool rb_sofa_responses(rb_sofa *sofa, const rb_sofa_frame *frame, const size_t *measurements,
                       size_t columns, rb_response_taker *take, void *context,
                       rowband_error *error);

#endif
