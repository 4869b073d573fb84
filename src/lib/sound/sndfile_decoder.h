/* Decoding a file with libsndfile, and making up for where it loses sound or hides a fault. */
#ifndef RB_SOUND_SNDFILE_DECODER_H
#define RB_SOUND_SNDFILE_DECODER_H

#include "sound/input_stream.h"
#include "sound/sndfile_open.h"

typedef struct rb_sndfile_decoder {
    SNDFILE *file;
    SF_INFO info; /* `frames` is true or an overestimate */
    rb_sndfile_io io;
    int64_t frames_read;
    bool ends_early;      /* what libsndfile finds past `info.frames` is not sound */
    bool in_vorbis_order; /* in the file; it is read in that of WAV */
    bool cut_short;       /* settled once the sound has ended */
} rb_sndfile_decoder;

/* The decoder starts zeroed, and the stream is a file. A message goes on from "cannot read FILE: ".
 */
bool rb_sndfile_decoder_open(rb_sndfile_decoder *decoder, rb_input_stream *stream,
                             rowband_error *error);
void rb_sndfile_decoder_close(rb_sndfile_decoder *decoder);

/* Returns fewer than `capacity` frames only at the end. */
size_t rb_sndfile_decoder_read(rb_sndfile_decoder *decoder, float *samples, size_t capacity);

#endif
