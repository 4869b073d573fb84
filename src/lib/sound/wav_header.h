/* The header of a WAV or RF64 stream, read in one pass so that it may come down a pipe. */
#ifndef RB_SOUND_WAV_HEADER_H
#define RB_SOUND_WAV_HEADER_H

#include "base/error.h"
#include "sound/input_stream.h"
#include "sound/metadata.h"
#include "sound/samples.h"

typedef struct rb_wav_header {
    rb_sample_format format; /* RB_FORMAT_DEFAULT if the samples are compressed */
    uint32_t rate;
    size_t channels;
    size_t valid_bits;
    int64_t data_size; /* as declared, which may be untrue */
    int64_t riff_end;  /* likewise */
    bool is_rf64;
    bool lost_metadata; /* there was more than is kept */
} rb_wav_header;

/* These two consume nothing. The second looks for the format among the first chunks. */
bool rb_wav_detect(rb_input_stream *stream);
bool rb_wav_looks_compressed(rb_input_stream *stream);

/* Reads up to the first sample. A message goes on from "cannot read FILE: ". */
bool rb_wav_read_header(rb_input_stream *stream, rb_wav_header *header, rb_metadata *metadata,
                        rowband_error *error);

/* Reads the chunks that follow the sound, up to the end of the stream. */
void rb_wav_read_trailer(rb_input_stream *stream, rb_wav_header *header, rb_metadata *metadata);

/* Whether the stream, `offset` bytes on, holds the head of a chunk that fits in the file. */
bool rb_wav_chunk_follows(rb_input_stream *stream, const rb_wav_header *header, size_t offset);

#endif
