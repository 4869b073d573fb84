/* The samples of an uncompressed WAV stream, whose declared length may be untrue. */
#ifndef RB_SOUND_WAV_DECODER_H
#define RB_SOUND_WAV_DECODER_H

#include "sound/wav_header.h"

#define RB_DECODER_BYTES ((size_t)1 << 16)

/* Where 24 bits lie in a 32-bit slot. The standard says high, but ALSA and others write low. */
typedef enum rb_alignment {
    RB_ALIGNED_HIGH,
    RB_ALIGNED_LOW,
    RB_ALIGNED_UNKNOWN
} rb_alignment;

typedef struct rb_wav_decoder {
    rb_input_stream *stream;
    rb_wav_header header;
    rb_metadata *metadata;
    int64_t frames; /* that will be read, or -1 on a pipe */
    int64_t left;   /* bytes until the sound is thought to end */
    bool end_is_sure;
    bool cut_short; /* there is less sound than the header says */
    bool ran_on;    /* there is more */
    rb_alignment alignment;
    uint8_t bytes[RB_DECODER_BYTES];
} rb_wav_decoder;

/* Call it once `stream`, `header` and `metadata` are filled in, with the stream at the first
 * sample. A file's trailing metadata is read now, and a pipe's when the sound ends. */
void rb_wav_decoder_start(rb_wav_decoder *decoder);

/* Returns fewer than `capacity` frames only at the end. A frame must fit in `bytes`. */
size_t rb_wav_decoder_read(rb_wav_decoder *decoder, float *samples, size_t capacity);

#endif
