/* Holds a whole sound in a scratch file, to write it once its peak is known. */
#ifndef RB_OUTPUT_NORMALIZER_H
#define RB_OUTPUT_NORMALIZER_H

#include "base/error.h"

typedef struct rb_normalizer rb_normalizer;

/* NULL on failure. */
rb_normalizer *rb_normalizer_new(size_t channels, rowband_error *error);
void rb_normalizer_free(rb_normalizer *normalizer);

bool rb_normalizer_add(rb_normalizer *normalizer, const float *samples, size_t frames,
                       rowband_error *error);

typedef bool rb_sound_sink(void *context, const float *samples, size_t frames,
                           rowband_error *error);

/* Sends on all that was added, scaled so that its peak is `peak`. Silence stays silence. */
bool rb_normalizer_drain(rb_normalizer *normalizer, double peak, rb_sound_sink *sink, void *context,
                         rowband_error *error);

#endif
