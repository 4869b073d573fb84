/* What turns samples into a container's bytes. Each function returns 0 or an errno value. */
#ifndef RB_OUTPUT_ENCODER_H
#define RB_OUTPUT_ENCODER_H

#include "base/error.h"
#include "sound/metadata.h"

/* The most samples in one call of `write`, which takes whole frames. */
#define RB_ENCODER_SAMPLES ((size_t)4096)

typedef struct rb_encoder_request {
    int descriptor;
    bool seeks;
    SF_INFO info;                /* `frames` is the most that will come, or 0 if unknown */
    const rb_metadata *metadata; /* never NULL; outlives the encoder, and may gain chunks */
    bool keeps_layout;
} rb_encoder_request;

typedef struct rb_encoder rb_encoder;

struct rb_encoder {
    /* `values` holds the samples as from rb_quantize(), or is NULL if the encoding takes floats. */
    int (*write)(rb_encoder *encoder, const float *samples, const int32_t *values, size_t count);
    int (*flush)(rb_encoder *encoder);
    int (*finish)(rb_encoder *encoder);
    void (*destroy)(rb_encoder *encoder);
    bool loses_layout; /* the container puts the channels on other speakers */
};

/* Both return NULL on failure, with a message that goes on from "cannot write FILE: ". */

/* Uncompressed WAV, which becomes RF64 past 4 GiB and can go down a pipe. */
rb_encoder *rb_wav_encoder_new(const rb_encoder_request *request, rowband_error *error);

/* Anything else. What is bound for a pipe is made in a scratch file, and sent when finished. */
rb_encoder *rb_sndfile_encoder_new(const rb_encoder_request *request, rowband_error *error);

#endif
