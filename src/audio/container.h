/* Containers and encodings, by libsndfile's codes. */
#ifndef RB_AUDIO_CONTAINER_H
#define RB_AUDIO_CONTAINER_H

#include "audio/writer.h"

#include <sndfile.h>

int rb_encoding_of(rb_sample_format format);

/* RB_FORMAT_DEFAULT for an encoding that is compressed, or not one of ours. */
rb_sample_format rb_format_of(int encoding);

/* The bits that an encoding is given for each sample, or 0 if it is given floats. */
unsigned rb_encoding_bits(int encoding);

/* Picks the container and the encoding. A `stream` is a pipe or a device. A message goes on from
 * "cannot write FILE: ". */
bool rb_choose_container(const rb_writer_request *request, bool stream, SF_INFO *info,
                         rowband_error *error);

#endif
