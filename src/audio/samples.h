/* Sample formats, and fast conversion between them and floats. */
#ifndef RB_AUDIO_SAMPLES_H
#define RB_AUDIO_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

typedef enum rb_sample_format {
    RB_FORMAT_DEFAULT = 0,
    RB_S16,
    RB_S24,
    RB_S32,
    RB_F32,
    RB_F64,
    RB_U8
} rb_sample_format;

#endif
