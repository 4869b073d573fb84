/* Containers and encodings, by libsndfile's codes. */
#ifndef RB_OUTPUT_CONTAINER_H
#define RB_OUTPUT_CONTAINER_H

#include "output/writer.h"
#include "sound/encoding.h"

#include <sndfile.h>

/* The bits that an encoding is given for each sample, or 0 if it is given floats. */
unsigned rb_encoding_bits(int encoding);

/* Picks the container and the encoding. A `stream` is a pipe or a device. A message goes on from
 * "cannot write FILE: ". */
bool rb_choose_container(const rb_writer_request *request, bool stream, SF_INFO *info,
                         rowband_error *error);

#endif
